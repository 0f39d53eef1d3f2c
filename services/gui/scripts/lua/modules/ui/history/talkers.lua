-- The top talkers of one minute: that of `minute` or ntopng's `epoch`, or else the last one on the chart.
local data = require 'ui.data'
local filter = require 'ui.filter'
local format = require 'ui.format'
local list = require 'ui.list'
local parts = require 'ui.parts'
local range = require 'ui.history.range'
local tables = require 'ui.tables'
local url = require 'ui.url'

local talkers = {}

local ROWS = 10
local MINUTE = 60

local function ranking(title, answer, is_local)
  local hosts = list.map(answer.items, function(host) return host['local'] == is_local and host end)
  local function flows_link(host)
    local flows = url.page('explore', { from = answer.from, to = answer.to, filter = filter.test('host', host.key) })
    return parts.link(host.name or host.key, flows, 'name', host.key)
  end
  return parts.panel({
    title = title,
    flush = true,
    tables.plain({
      label = title,
      rows = list.first(hosts, ROWS),
      empty = parts.empty('No talkers', 'None is stored for this minute. They are written when a minute ends, and kept for 31 days.'),
      columns = {
        { label = 'Host', class = 'fill sole', cell = flows_link },
        { label = 'Sent', class = 'number', cell = function(host) return format.bytes(host.sentBytes) end },
        { label = 'Received', class = 'number', cell = function(host) return format.bytes(host.receivedBytes) end },
      },
    }),
  })
end

--- `series` is the answer of /series that the page shows.
function talkers.panel(series)
  local minute = range.time_param('minute') or range.time_param('epoch')
  local answer = data.get('/series/talkers', {
    interface = series.interface, from = minute, to = not minute and series.to or nil, limit = 10 * ROWS,
  })
  local function step_to(time)
    return time + MINUTE > series.extent.from and time < series.extent.to and url.here({ minute = time }) .. '#talkers'
  end
  return {
    {
      part = 'minute_picker',
      minute = parts.time(answer.from),
      earlier = step_to(answer.from - MINUTE),
      later = step_to(answer.from + MINUTE),
    },
    parts.columns({ ranking('Local talkers', answer, true), ranking('Remote talkers', answer, false) }),
  }
end

return talkers
