-- The named groups of hosts and networks. `group` opens one for editing.
local data = require 'ui.data'
local filter = require 'ui.filter'
local format = require 'ui.format'
local forms = require 'ui.forms'
local links = require 'ui.links'
local page = require 'ui.page'
local parts = require 'ui.parts'
local tables = require 'ui.tables'
local url = require 'ui.url'

local SHOWN_MEMBERS = 8

local function members_field(members)
  return { name = 'members', label = 'Hosts and networks', json = 'list', value = members and table.concat(members, ', '), autocomplete = 'off',
    help = 'Such as 10.1.0.7, 10.2.0.0/16, fd00::/8. A host may be in several groups.' }
end

local function members_cell(group)
  local shown = table.concat(group.members, ', ', 1, math.min(#group.members, SHOWN_MEMBERS))
  return parts.text(#group.members > SHOWN_MEMBERS and shown .. ', …' or shown, 'name')
end

local function list_view()
  return {
    subtitle = 'Named sets of hosts and networks, to filter and report by',
    parts.panel({
      title = 'Add a group',
      forms.form({
        api = 'POST /groups', submit = 'Add group', done = 'Group added',
        { name = 'name', label = 'Name', required = true, maxlength = 128, autocomplete = 'off' },
        members_field(),
      }),
    }),
    (tables.paged({
      label = 'Groups',
      path = '/groups',
      empty = parts.empty('No groups', 'Add one above.', 'tags'),
      columns = {
        { label = 'Group', class = 'fill', cell = function(group) return parts.link(group.name, url.page('admin/groups', { group = group.name }), 'name') end },
        { label = 'Hosts and networks', class = 'fill wider', cell = members_cell },
        { label = 'Entries', class = 'number', cell = function(group) return format.count(#group.members) end },
      },
    })),
  }
end

local function group_view(name)
  local path, back = '/groups/' .. wiretop.url_encode(name), url.page('admin/groups')
  local group = data.get(path)
  return {
    title = 'Group ' .. group.name,
    actions = {
      parts.button({ text = 'All groups', icon = 'arrow-left', href = back }),
      parts.button({ text = 'Hosts', icon = 'pc-display', href = links.hosts_url(filter.test('group', group.name)) }),
      forms.action({
        api = 'DELETE ' .. path, submit = 'Remove', icon = 'trash', risky = true, done = 'Group removed', next = back,
        confirm = 'Remove the group ' .. group.name .. '?',
      }),
    },
    parts.panel({ title = 'Members', forms.form({ api = 'PUT ' .. path, next = back, members_field(group.members) }) }),
  }
end

page.show({
  title = 'Groups',
  admin = true,
  interface = false,
  build = function()
    local name = url.param('group')
    return name and group_view(name) or list_view()
  end,
})
