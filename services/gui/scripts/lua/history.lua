-- The time series of the interface, or of a local `host` or `network`. The host need not be in memory.
local data = require 'ui.data'
local page = require 'ui.page'
local parts = require 'ui.parts'
local rates = require 'ui.history.rates'
local url = require 'ui.url'

local UPDATE_SECONDS = 15

page.show({
  title = 'Charts',
  build = function()
    local host = data.host_key()
    local network = not host and url.param('network') or nil
    local key = host or network
    local content, series = rates.build({ host = host, network = network })
    local name = key and series and series.name
    local is_moving = data.has_rates() and not (url.param('to') or url.param('epoch'))
    return {
      title = key and (name or key),
      subtitle = name and key or not key and data.interface_title(data.interface),
      actions = key and series and parts.button({
        text = 'Usage', icon = 'calendar3', href = url.page('usage', { by = network and 'network', key = key }),
      }),
      live = is_moving,
      every = is_moving and UPDATE_SECONDS or nil,
      content,
    }
  end,
})
