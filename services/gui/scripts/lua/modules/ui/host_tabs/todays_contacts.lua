local breakdowns = require 'ui.breakdowns'
local data = require 'ui.data'
local day = require 'ui.activity.day'
local format = require 'ui.format'
local links = require 'ui.links'
local parts = require 'ui.parts'
local tables = require 'ui.tables'
local url = require 'ui.url'

local ROLES = { server = 'Server', client = 'Client' }

local function peer_cell(contact)
  if contact.role ~= 'aggregation' then return links.host(contact.peer) end
  return parts.link(contact.peer, url.page('aggregated_host_details', { host = contact.peer }), 'name')
end

local function role_cell(contact)
  return ROLES[contact.role]
    or contact.family > 0 and 'Aggregation, ' .. interface.getNdpiProtoName(contact.family)
    or 'Aggregation'
end

return {
  order = 82,
  label = "Today's contacts",
  live = false,
  -- Each interface has a database of its own.
  visible = function() return data.interface.type ~= 'merged' end,
  build = function(host)
    local flows = breakdowns.sortable('Flows', 'contacts', nil, function(contact) return format.count(contact.contacts) end)
    local content, answer = tables.paged({
      label = 'Contacts',
      path = data.path('/hosts/' .. wiretop.url_encode(host.key) .. '/contacts'),
      query = { date = url.param('date') },
      sort = '-contacts',
      empty = parts.empty('No contacts on this day', 'A flow is counted when it ends, or within five minutes.'),
      columns = {
        { label = 'Peer', class = 'fill wider', sort = 'peer', ascending = true, cell = peer_cell },
        { label = 'Role', cell = role_cell },
        flows,
      },
    })
    if answer.total == 0 and not answer.enabled then
      local reason = "Start wiretop with -D local or -D all to keep each day's contacts."
      return parts.panel({ parts.empty('No contacts are kept', reason, 'journal') })
    end
    return { parts.toolbar({ day.stepper(answer.day) }), content }
  end,
}
