-- The flows in memory. ntopng's parameters become a filter, which the user can then edit.
local data = require 'ui.data'
local filter = require 'ui.filter'
local flow_table = require 'ui.flow_table'
local format = require 'ui.format'
local page = require 'ui.page'
local parts = require 'ui.parts'
local url = require 'ui.url'

local AGGREGATION_FIELDS = { ndpi = 'application', l4proto = 'proto', port = 'port' }

local function any_of_hosts()
  local tests = {}
  for host in (url.param('hosts') or ''):gmatch('[^,%s]+') do
    tests[#tests + 1] = filter.test('host', host)
  end
  return #tests > 0 and table.concat(tests, ' or ') or nil
end

local function preset()
  local aggregation = AGGREGATION_FIELDS[url.param('aggregation') or '']
  return {
    replaces = { 'application', 'host', 'hosts', 'vlan', 'port', 'aggregation', 'key' },
    text = filter.all({
      filter.test('application', url.param('application')),
      filter.test('host', data.host_key()),
      any_of_hosts(),
      filter.test('port', url.param('port')),
      aggregation and filter.test(aggregation, url.param('key')),
    }),
  }
end

page.show({
  title = 'Flows',
  live = true,
  build = function()
    local content, answer, text = flow_table.build({ preset = preset() })
    return {
      subtitle = format.counted(answer and answer.total or 0, 'flow'),
      actions = parts.button({ text = 'Export', icon = 'download', href = url.page('export_data', { filter = text }) }),
      content,
    }
  end,
})
