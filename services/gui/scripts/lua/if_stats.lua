-- One interface. Its tabs are the files in modules/ui/interface_tabs.
local data = require 'ui.data'
local forms = require 'ui.forms'
local interface_charts = require 'ui.interface_charts'
local page = require 'ui.page'
local tabs = require 'ui.tabs'
local url = require 'ui.url'

-- ntopng names the interface `if_name` on this page alone.
if url.param('if_name') then return page.redirect(url.here({ ifname = url.param('if_name'), if_name = false })) end

local function rename_form(summary)
  local help = 'Leave it empty to use the name of the source.'
  return forms.rename({ api = 'PATCH ' .. data.path(), subject = summary.name, label = summary.label, help = help })
end

local function pause_button(summary)
  return forms.action({
    api = 'PATCH ' .. data.path(),
    values = { paused = not summary.paused },
    submit = summary.paused and 'Resume counting' or 'Pause counting',
    icon = summary.paused and 'play-circle' or 'pause-circle',
    done = summary.paused and 'Resumed' or 'Paused',
    confirm = not summary.paused and 'While the interface is paused, its traffic is not counted for anyone. Pause it?',
  })
end

page.show({
  title = 'Interface',
  live = true,
  build = function()
    local summary = data.interface
    return tabs.fill({
      title = data.interface_title(summary),
      tags = interface_charts.state_tag(summary),
      subtitle = interface_charts.type_name(summary),
      actions = data.is_admin and {
        rename_form(summary),
        (summary.paused or data.has_rates() and summary.type ~= 'merged') and pause_button(summary),
      },
    }, 'interface_tabs', summary, {})
  end,
})
