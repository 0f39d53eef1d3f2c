-- Threshold rules and the limits of the built-in checks. `rule` opens one for editing; `host` fills the form in.
local data = require 'ui.data'
local forms = require 'ui.forms'
local list = require 'ui.list'
local page = require 'ui.page'
local parts = require 'ui.parts'
local rules = require 'ui.alerts.rules'
local sections = require 'ui.alerts.sections'
local url = require 'ui.url'

local LIMITS = {
  { 'unfinishedHandshakes', 'SYN flood' }, { 'scanPorts', 'Port scan' }, { 'scanHosts', 'Host scan' },
  { 'silentSeconds', 'Silent probe' }, { 'dropPercent', 'Capture drops' },
}

local function limits_panel()
  local values, schemas = data.get('/alert-limits'), forms.settings_of('/alert-limits')
  local form = list.map(LIMITS, function(each) return forms.setting(each[1], each[2], values[each[1]], schemas[each[1]]) end)
  form.api = 'PATCH /alert-limits'
  return parts.panel({ title = 'Built-in checks', link = { text = 'More flood limits', href = url.page('admin/prefs') }, forms.form(form) })
end

page.show({
  title = 'Alerts',
  section = 'show_alerts',
  admin = true,
  interface = false,
  build = function()
    local answer = data.get('/alert-rules')
    local edited = list.find(answer.items, function(rule) return rule.id == url.param('rule') end)
    return {
      subtitle = 'What raises an alert.',
      tabs = sections.tabs(),
      list.map(answer.problems, function(problem) return parts.note('warn', problem) end),
      rules.panel(answer.items),
      parts.columns({
        parts.panel({ title = edited and 'Change the threshold' or 'Add a threshold', rules.form(edited or { host = url.param('host') }) }),
        limits_panel(),
      }),
    }
  end,
})
