-- The table of alerts, with its search controls.
local data = require 'ui.data'
local format = require 'ui.format'
local forms = require 'ui.forms'
local kinds = require 'ui.alerts.kinds'
local links = require 'ui.links'
local list = require 'ui.list'
local parts = require 'ui.parts'
local tables = require 'ui.tables'
local url = require 'ui.url'

local alert_table = {}

local EXAMPLES = {
  { 'host 192.168.1.10', 'About a host' },
  { 'net 192.168.0.0/16 and port 445', 'By network and port' },
  { 'client remote', 'Caused from outside' },
  { 'risk ~ expired', 'By flow risk' },
  { 'group = Servers', 'About a group' },
}

-- The parameter `show`, and what each value asks of the API.
local VIEWS = {
  { name = 'all', label = 'All', query = { muted = 'false' } },
  { name = 'open', label = 'Open', query = { muted = 'false', state = 'open' } },
  { name = 'unacknowledged', label = 'Unacknowledged', query = { muted = 'false', acknowledged = 'false' } },
  { name = 'muted', label = 'Muted', query = { muted = 'true' } },
}

alert_table.alert_url = url.pages('alert_details', 'id')

--- The id of the interface whose alerts are on show. Historical stands for the one that it has loaded.
function alert_table.interface_id()
  local shown = data.interface
  if shown and shown.type == 'historical' then return shown.load and shown.load.source end
  return shown and shown.type ~= 'merged' and shown.id or nil
end

function alert_table.host_link(host)
  return host and links.host(links.host_key(host.ip, host.vlan), host.name)
end

function alert_table.state(alert)
  return alert.closed and parts.muted('Closed') or parts.tag('Open', 'bad')
end

--- Nil for an event, such as a new device.
function alert_table.duration(alert)
  return alert.last > alert.first and format.duration(alert.last - alert.first) or nil
end

function alert_table.acknowledge_button(alert)
  local wanted = not alert.acknowledged
  return forms.action({
    api = 'PATCH /alerts/' .. alert.id, values = { acknowledged = wanted },
    submit = wanted and 'Acknowledge' or 'Take back', done = wanted and 'Acknowledged' or 'No longer acknowledged',
  })
end

local function seen_cell(alert)
  if alert.acknowledged then return parts.muted('by ' .. alert.acknowledged.by) end
  return data.is_admin and alert_table.acknowledge_button(alert)
end

local COLUMNS = {
  { label = 'Began', class = 'narrow', priority = 2, sort = 'first', cell = function(alert) return parts.time(alert.first) end },
  { label = 'Level', class = 'narrow', sort = 'level', cell = function(alert) return kinds.level_tag(alert.level) end },
  { label = 'Type', class = 'narrow', priority = 2, sort = 'type', ascending = true, cell = function(alert) return kinds.label(kinds.TYPES, alert.type) end },
  { label = 'What happened', class = 'wrap', cell = function(alert) return parts.link(alert.message, alert_table.alert_url(alert.id), 'quiet') end },
  { label = 'State', class = 'narrow', cell = alert_table.state },
  { label = 'Lasted', class = 'number', priority = 3, cell = alert_table.duration },
  { label = 'Flows', class = 'narrow', priority = 2, cell = function(alert) return alert.flowFilter and parts.link('Flows', links.flows_url(alert.flowFilter)) end },
  { label = 'Acknowledged', class = 'narrow alert-seen', priority = 2, cell = seen_cell },
}

local function known(options, name)
  return kinds.label(options, url.param(name)) and url.param(name) or nil
end

local function search_bar(query, chosen)
  local kept = url.params({ text = false, type = false, level = false, currentPage = false })
  return parts.toolbar({
    parts.segments('Which alerts', list.map(VIEWS, function(view)
      local href = url.here({ show = view ~= VIEWS[1] and view.name, currentPage = false })
      return { text = view.label, href = href, current = view == chosen }
    end)),
    {
      part = 'alert_search',
      action = url.page(url.script, { ifname = false }),
      hidden = kept,
      text = query.text,
      selects = {
        { name = 'type', label = 'Type', value = query.type, options = kinds.or_any(kinds.TYPES, 'Every type') },
        { name = 'level', label = 'Level', value = query.level, options = kinds.LEAST_LEVELS },
      },
    },
  })
end

--- Buttons that act on every alert that the search matches, on all its pages.
local function bulk_actions(query)
  local pairs_sent = list.map(list.keys(query), function(name) return name .. '=' .. wiretop.url_encode(query[name]) end)
  local route = ' /alerts?' .. table.concat(pairs_sent, '&')
  return {
    forms.action({ api = 'PATCH' .. route, values = { acknowledged = true }, submit = 'Acknowledge all', icon = 'check-all', done = 'Acknowledged' }),
    forms.action({
      api = 'DELETE' .. route, submit = 'Delete all', icon = 'trash', risky = true, done = 'Deleted',
      confirm = 'Delete every alert that this search matches?',
    }),
  }
end

--- `host` is a host's key, to show its alerts alone. Returns the content.
function alert_table.build(host)
  local chosen = list.find(VIEWS, function(view) return view.name == url.param('show') end) or VIEWS[1]
  local query = { interface = alert_table.interface_id(), host = host, text = url.param('text'),
    type = known(kinds.TYPES, 'type'), level = known(kinds.LEVELS, 'level') }
  local is_narrowed = chosen ~= VIEWS[1] or query.text or query.type or query.level
  for name, value in pairs(chosen.query) do query[name] = value end
  local everything = { filter = url.param('filter') }
  for name, value in pairs(query) do everything[name] = value end
  local content = tables.paged({
    label = 'Alerts', path = '/alerts', query = query, sort = '-first', columns = COLUMNS, examples = EXAMPLES,
    key = function(alert) return alert.id end,
    tools = data.is_admin and bulk_actions(everything),
    empty = is_narrowed and parts.empty('No alerts match', 'Widen the search.', 'funnel')
      or parts.empty('No alerts', 'Floods, scans, risky flows, listed hosts and crossed thresholds show here.', 'bell'),
  })
  return { search_bar(query, chosen), content }
end

return alert_table
