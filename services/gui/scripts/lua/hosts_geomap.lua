-- Where the hosts in memory are.
local data = require 'ui.data'
local filter = require 'ui.filter'
local links = require 'ui.links'
local page = require 'ui.page'
local world_map = require 'ui.world_map'

local function fetch(expression)
  return wiretop.get(data.path('/places'), { filter = expression })
end

page.show({
  title = 'World map',
  live = true,
  build = function()
    local box, places, text = filter.apply(fetch, { examples = filter.HOST_EXAMPLES })
    local function country_url(code) return links.hosts_url(filter.all({ text, filter.test('country', code) })) end
    return { every = 5, subtitle = 'Scroll to zoom, and choose a country for its hosts', box, places and world_map.build(places, country_url) }
  end,
})
