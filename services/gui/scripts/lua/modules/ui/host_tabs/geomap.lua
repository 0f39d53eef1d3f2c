local data = require 'ui.data'
local filter = require 'ui.filter'
local links = require 'ui.links'
local world_map = require 'ui.world_map'

return {
  order = 85,
  label = 'Map',
  build = function(host)
    local function country_url(code) return links.flows_url(filter.all({ filter.host(host), filter.test('country', code) })) end
    return world_map.build(data.traffic('/places', { host = host.key }), country_url)
  end,
}
