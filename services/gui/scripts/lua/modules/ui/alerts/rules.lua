-- The table of threshold rules, and the form that adds or changes one.
local data = require 'ui.data'
local format = require 'ui.format'
local forms = require 'ui.forms'
local kinds = require 'ui.alerts.kinds'
local links = require 'ui.links'
local list = require 'ui.list'
local parts = require 'ui.parts'
local tables = require 'ui.tables'
local url = require 'ui.url'

local rules = {}

local MAX_ROWS = 500
local METRICS = {
  { 'bytes', 'Bytes' }, { 'sent', 'Bytes sent' }, { 'received', 'Bytes received' }, { 'packets', 'Packets' },
  { 'flows', 'New flows' }, { 'dns', 'Bytes of DNS' }, { 'p2p', 'Bytes of peer-to-peer' },
}
local OPERATORS = { { 'gt', 'More than' }, { 'lt', 'Less than' }, { 'eq', 'Exactly' } }
local PERIODS = { { 'minute', 'A minute' }, { '5minutes', '5 minutes' }, { 'hour', 'An hour' }, { 'day', 'A day' } }

local function subject(rule)
  return {
    rule.name and rule.name .. ': ',
    rule.host and links.host(rule.host) or rule.group and 'group ' .. rule.group or parts.link(rule.filter, links.flows_url(rule.filter)),
    rule.eachHost and ' for each host',
    rule.interface and ' on interface ' .. rule.interface,
    rule.origin == 'ntopng' and { ' ', parts.tag('ntopng') },
  }
end

local function condition(rule)
  local is_count = rule.metric == 'packets' or rule.metric == 'flows'
  local amount = is_count and format.count(rule.value) or format.bytes(rule.value)
  return string.format('%s: %s %s in %s', kinds.label(METRICS, rule.metric), kinds.label(OPERATORS, rule.operator):lower(), amount,
    kinds.label(PERIODS, rule.period):lower())
end

local function actions(rule)
  return parts.toolbar({
    rule.origin == 'wiretop' and parts.link('Edit', url.page('admin/alert_rules', { rule = rule.id })),
    forms.action({
      api = 'DELETE /alert-rules/' .. rule.id, icon = 'trash', label = 'Remove the rule', risky = true, done = 'Rule removed',
      -- An update would leave the row where it is, under the pointer.
      next = url.here(),
    }),
  })
end

function rules.panel(items)
  return parts.panel({
    title = 'Thresholds',
    note = #items > MAX_ROWS and 'the first ' .. MAX_ROWS .. ' of ' .. format.count(#items),
    flush = true,
    tables.plain({
      label = 'Thresholds',
      rows = list.first(items, MAX_ROWS),
      empty = parts.empty('No thresholds', 'A threshold raises an alert when there is too much traffic, or too little.', 'rulers'),
      columns = {
        { label = 'On', class = 'wrap', cell = subject },
        { label = 'Alerts on', class = 'wrap', cell = condition },
        { label = 'Level', class = 'narrow', priority = 2, cell = function(rule) return kinds.level_tag(rule.level) end },
        { label = 'Change', class = 'narrow alert-actions', cell = actions },
      },
    }),
  })
end

local function interface_options()
  return kinds.or_any(list.map(data.get('/interfaces'), function(summary)
    return summary.type ~= 'historical' and summary.type ~= 'merged' and { summary.id, data.interface_title(summary) }
  end), 'Each interface')
end

--- `rule` gives the values; one with an id is replaced.
function rules.form(rule)
  return forms.form({
    api = rule.id and 'PUT /alert-rules/' .. rule.id or 'POST /alert-rules',
    submit = rule.id and 'Save' or 'Add threshold',
    done = rule.id and 'Rule saved' or 'Rule added',
    next = rule.id and url.page('admin/alert_rules'),
    { name = 'name', label = 'Name', value = rule.name, maxlength = 128, placeholder = 'Optional', autocomplete = 'off' },
    { name = 'host', label = 'Host', value = rule.host, placeholder = '192.168.1.10', help = 'Fill in one of host, group and filter.' },
    { name = 'group', label = 'Group', value = rule.group },
    { name = 'filter', label = 'Filter', value = rule.filter, placeholder = 'client local and server remote' },
    { name = 'eachHost', type = 'checkbox', value = rule.eachHost, label = 'Count for each member or local host, not for all together' },
    { name = 'metric', label = 'Measure', type = 'select', value = rule.metric, options = METRICS },
    { name = 'operator', label = 'Alert on', type = 'select', value = rule.operator, options = OPERATORS },
    { name = 'value', label = 'Amount', type = 'number', value = rule.value, min = 0, required = true },
    { name = 'period', label = 'Within', type = 'select', value = rule.period, options = PERIODS },
    { name = 'level', label = 'Level', type = 'select', value = rule.level or 'warning', options = kinds.LEVELS },
    { name = 'interface', label = 'Interface', type = 'select', json = 'number', empty = 'null', value = rule.interface, options = interface_options() },
  })
end

return rules
