-- The map of an answer of /places, with its rankings.
local charts = require 'ui.charts'
local format = require 'ui.format'
local list = require 'ui.list'
local parts = require 'ui.parts'

local world_map = {}

local RANKED = 10

local function ranking(title, places, total)
  local items = list.map(places, function(place, position)
    return position <= RANKED and { name = place.label, value = place.bytes, href = place.href }
  end)
  return #items > 0 and parts.panel({ title = title, charts.ranking({ unit = 'bytes', items = items, total = total }) })
end

--- `country_url(code)` is where a click on a country leads.
function world_map.build(places, country_url)
  if #places.countries + #places.cities == 0 then
    return parts.panel({ parts.empty('Nothing to place', 'No host in this view has an address whose country is known.', 'globe-americas') })
  end
  local countries = list.map(places.countries, function(each)
    return { code = each.code, label = each.name, hosts = each.hosts, bytes = each.bytes, href = country_url(each.code) }
  end)
  local cities = list.map(places.cities, function(each)
    each.label = each.city or 'Unknown city'
    return each
  end)
  local total = list.sum(countries, function(each) return each.bytes end)
  local unplaced = places.unplaced.hosts
  return {
    parts.panel({
      title = 'Traffic by country',
      note = unplaced > 0 and 'without ' .. format.counted(unplaced, 'private or unknown address', 'private or unknown addresses'),
      charts.chart('world', 'World map, shaded by traffic', { countries = countries, cities = cities }, 'tall'),
    }),
    parts.columns({ ranking('Countries', countries, total), ranking('Cities', cities, total) or nil }),
  }
end

return world_map
