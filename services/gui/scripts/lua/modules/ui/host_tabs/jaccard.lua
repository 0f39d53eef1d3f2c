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
  local column = breakdowns.column(label, function(row) return string.format('%.2f', row[sort]) end)
  column.sort = sort
  return column
end

local function seconds(label, key)
  return breakdowns.column(label, function(row) return format.duration(row[key]) end, nil, 2)
end

return {
  order = 85,
  label = 'Activity',
  aliases = { 'activity' },
  live = false,
  build = function(host)
    local path = '/hosts/' .. wiretop.url_encode(host.key)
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
