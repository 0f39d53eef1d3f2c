local breakdowns = require 'ui.breakdowns'
local data = require 'ui.data'
local filter = require 'ui.filter'
local format = require 'ui.format'
local links = require 'ui.links'
local map = require 'ui.activity.map'
local parts = require 'ui.parts'
local tables = require 'ui.tables'

local function host_cell(row) return links.host(row.key, row.name) end

local function score(label, sort)
  return breakdowns.sortable(label, sort, nil, function(row) return string.format('%.2f', row[sort]) end)
end

local function seconds(label, key)
  return breakdowns.column(label, function(row) return format.duration(row[key]) end, nil, 2)
end

return {
  order = 86,
  label = 'Activity',
  aliases = { 'activity' },
  live = false,
  build = function(host)
    local path = '/hosts/' .. wiretop.url_encode(host.key)
    if data.interface.type == 'merged' then
      return { map.panel(path .. '/activity'), parts.note(nil, 'Choose one interface to see the hosts with similar activity.') }
    end
    return {
      map.panel(path .. '/activity'),
      (tables.paged({
        label = 'Similar hosts',
        path = data.path(path .. '/similar'),
        sort = '-jaccard',
        examples = filter.HOST_EXAMPLES,
        empty = parts.empty('No similar hosts', 'No other host in memory was active in the same seconds.'),
        columns = {
          { label = 'Similar host', class = 'fill wider', cell = host_cell },
          seconds('Active', 'seconds'),
          seconds('Together', 'sharedSeconds'),
          score('Jaccard', 'jaccard'),
          score('Pearson', 'pearson'),
        },
      })),
    }
  end,
}
