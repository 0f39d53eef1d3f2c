local alert_table = require 'ui.alerts.table'
local data = require 'ui.data'
local list = require 'ui.list'
local parts = require 'ui.parts'
local rules = require 'ui.alerts.rules'
local url = require 'ui.url'

--- Nil for a user who may not see the rules.
local function own_rules(host)
  local answer = data.is_admin and wiretop.get('/alert-rules')
  if not answer then return nil end
  return {
    rules.panel(list.map(answer.items, function(rule)
      return (rule.host == host.ip or rule.host == host.ip .. '@' .. host.vlan) and rule
    end)),
    parts.toolbar({
      parts.button({ text = 'Add a threshold', icon = 'plus-lg', href = url.page('admin/alert_rules', { host = host.key }) }),
      parts.button({ text = 'Mute this host', icon = 'bell-slash', href = url.page('admin/alert_mutes', { host = host.ip }) }),
    }),
  }
end

return {
  order = 95,
  label = 'Alerts',
  build = function(host)
    return { alert_table.build(host.ip .. '@' .. host.vlan), own_rules(host) }
  end,
}
