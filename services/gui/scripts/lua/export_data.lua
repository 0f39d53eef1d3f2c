-- Downloads of what is in memory.
local data = require 'ui.data'
local page = require 'ui.page'
local parts = require 'ui.parts'
local url = require 'ui.url'

page.show({
  title = 'Export',
  build = function()
    return {
      subtitle = 'What ' .. data.interface_title(data.interface) .. ' holds in memory now',
      parts.columns({
        parts.panel({
          title = 'Flows or hosts',
          {
            part = 'export_table',
            path = data.path(),
            table = url.param('table'),
            filter = url.param('filter'),
          },
        }),
        parts.panel({
          title = "Hosts in ntopng's JSON",
          { part = 'export_hosts', action = url.path('/lua/do_export_data.lua') },
        }),
      }),
    }
  end,
})
