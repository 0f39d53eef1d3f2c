local breakdowns = require 'ui.breakdowns'
local format = require 'ui.format'
local links = require 'ui.links'
local list = require 'ui.list'
local parts = require 'ui.parts'
local tables = require 'ui.tables'
local url = require 'ui.url'

local ROWS = 50

local function contacts_panel(host, title, contacts, reason)
  local function key_of(contact) return links.host_key(contact.ip, host.vlan) end
  return parts.panel({
    title = title,
    note = breakdowns.cut_note(ROWS, #contacts),
    link = { text = 'Graph', href = url.page('hosts_interaction', { host = host.key }) },
    flush = true,
    tables.plain({
      label = title,
      rows = list.first(contacts, ROWS),
      key = key_of,
      empty = parts.empty('No contacts', reason),
      columns = {
        {
          label = 'Host',
          class = 'fill wider',
          cell = function(contact) return links.host(key_of(contact), contact.name) end,
        },
        { label = 'Address', class = 'fill', priority = 3, cell = function(contact) return contact.ip end },
        breakdowns.column(
          'Flows',
          function(contact) return format.count(contact.flows) end,
          function(contact) return links.talk_url(host.key, key_of(contact)) end
        ),
      },
    }),
  })
end

return {
  order = 81,
  label = 'Contacts',
  build = function(host)
    return parts.columns({
      contacts_panel(host, 'Hosts that it called', host.contacts.asClient, 'It has been the client of no flow.'),
      contacts_panel(host, 'Hosts that called it', host.contacts.asServer, 'It has been the server of no flow.'),
    })
  end,
}
