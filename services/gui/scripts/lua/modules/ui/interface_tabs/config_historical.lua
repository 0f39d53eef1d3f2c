local data = require 'ui.data'
local url = require 'ui.url'

local load = data.interface.load

return {
  order = 90,
  label = 'Load history',
  live = load ~= nil and load.state == 'loading',
  visible = function(summary) return summary.type == 'historical' or url.param('page') == 'config_historical' end,
  build = function() return require('ui.history.loader').build() end,
}
