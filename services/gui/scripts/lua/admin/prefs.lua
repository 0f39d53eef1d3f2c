-- The settings that can change while wiretop runs. Their help and bounds come from the API's own description.
local data = require 'ui.data'
local forms = require 'ui.forms'
local list = require 'ui.list'
local page = require 'ui.page'
local parts = require 'ui.parts'

-- A setting goes under the first heading whose pattern its name matches.
local SECTIONS = {
  { title = 'Idle timeouts', pattern = '_idle$' },
  { title = 'Time series', pattern = 'rrd' },
  { title = 'Alerts', pattern = '^host_max_', also = 'alert' },
  { title = 'Other', pattern = '' },
}

local LABELS = {
  flow_max_idle = 'Flows',
  local_host_max_idle = 'Local hosts',
  non_local_host_max_idle = 'Remote hosts',
  host_max_num_syn_sec_threshold = 'SYN flood',
  host_max_new_flows_sec_threshold = 'New flows',
  host_max_num_active_flows = 'Active flows',
}

local function field(name, value, schema)
  if schema.maximum == 1 then
    return { name = name, type = 'checkbox', json = 'number', value = value == 1, label = schema.description }
  end
  return forms.setting(name, LABELS[name] or name, value, schema)
end

page.show({
  title = 'Preferences',
  admin = true,
  interface = false,
  build = function()
    local values = data.get('/preferences')
    local schemas = forms.settings_of('/preferences')
    for _, name in ipairs(list.keys(values)) do
      local section = list.find(
        SECTIONS,
        function(each) return name:find(each.pattern) or each.also and name:find(each.also) end
      )
      section.form = section.form or { api = 'PATCH /preferences' }
      table.insert(section.form, field(name, values[name], schemas[name]))
    end
    return {
      subtitle = 'They hold for all users and interfaces, and need no restart.',
      parts.columns(
        list.map(
          SECTIONS,
          function(section) return section.form and parts.panel({ title = section.title, forms.form(section.form) }) end
        )
      ),
    }
  end,
})
