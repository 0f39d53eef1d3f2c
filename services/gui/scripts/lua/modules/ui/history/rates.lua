-- The charts of a time series: of the interface, or of a local host or network. ntopng's `rrd_file` picks the series.
local charts = require 'ui.charts'
local data = require 'ui.data'
local filter = require 'ui.filter'
local format = require 'ui.format'
local list = require 'ui.list'
local parts = require 'ui.parts'
local range = require 'ui.history.range'
local tables = require 'ui.tables'
local talkers = require 'ui.history.talkers'
local url = require 'ui.url'

local rates = {}

local TOP_POINTS = 150
local TRANSPORTS = { TCP = 'tcp', UDP = 'udp', ICMP = 'icmp' }

--- What `rrd_file` asks of /series, and its title.
local function chosen_series(subject)
  local name = (url.param('rrd_file') or 'bytes'):gsub('%.rrd$', '')
  if name == 'packets' then return { name = name, title = 'Packets' } end
  if name == 'bytes' or subject.network then return { name = 'bytes', title = 'Traffic' } end
  if name == 'uplink' and not subject.host then return { name = name, title = 'Upload and download', uplink = 'true' } end
  local transport = subject.host and TRANSPORTS[name]
  return { name = name, title = name, transport = transport, application = not transport and name or nil }
end

local function series_url(name)
  return url.here({ rrd_file = name ~= 'bytes' and name .. '.rrd' })
end

local function series_choices(subject, chosen)
  local choices = { { 'bytes', 'Traffic' }, { 'packets', 'Packets' } }
  if subject.host then
    for _, name in ipairs({ 'TCP', 'UDP', 'ICMP' }) do choices[#choices + 1] = { name, name } end
  elseif not subject.network then
    choices[#choices + 1] = { 'uplink', 'Up and down' }
  end
  if chosen.application then choices[#choices + 1] = { chosen.name, chosen.name } end
  return parts.segments('Series', list.map(choices, function(choice)
    return { text = choice[2], href = series_url(choice[1]), current = choice[1] == chosen.name }
  end))
end

--- One metric's rates, with `false` for a gap.
function rates.line(answer, measures, metric, name, colour)
  local values = {}
  for position = 1, #answer.seconds do values[position] = measures.rates[metric][position] or false end
  return { name = name, colour = colour, values = values }
end

local function lines_of(series, in_packets)
  if in_packets then return { rates.line(series, series, 'packets', 'Packets', 'accent') } end
  if series.kind == 'interface' or series.kind == 'application' then
    return { rates.line(series, series, 'bytes', 'Traffic', 'accent') }
  end
  local is_uplink = series.kind == 'uplink'
  return {
    rates.line(series, series, 'receivedBytes', is_uplink and 'Download' or 'Received', 'received'),
    rates.line(series, series, 'sentBytes', is_uplink and 'Upload' or 'Sent', 'sent'),
  }
end

local function figures(series, in_packets, observed)
  local metric = in_packets and 'packets' or 'bytes'
  local rate = in_packets and format.packet_rate or format.rate
  local has_sides = series.kind ~= 'interface' and series.kind ~= 'application'
  local total = series.total
  return parts.tiles({
    {
      label = 'Total',
      value = in_packets and format.count(total.packets) or format.bytes(total.bytes),
      note = in_packets and format.bytes(total.bytes)
        or has_sides and format.bytes(total.sentBytes) .. ' sent, ' .. format.bytes(total.receivedBytes) .. ' received'
        or format.counted(total.packets, 'packet'),
    },
    { label = 'Average', value = rate(series.average[metric]), note = 'over ' .. format.duration(observed) .. ' observed' },
    { label = 'Peak', value = rate(series.peak[metric]), note = 'of ' .. range.step_text(series.step) .. ' points' },
    series.p95 and { label = '95th percentile', value = rate(series.p95[metric]), note = 'of 5 min points' },
  })
end

local function chart_note(series)
  local is_open = series.kind ~= 'interface' and series.settled and series.settled < series.to
  return range.step_text(series.step) .. ' points' .. (is_open and '; the latest is still being counted' or '')
    .. '. Drag across the chart to choose a time.'
end

local function why_no_points(series)
  local extent = series.extent
  if not extent then return 'Nothing has been recorded on this interface yet.' end
  if series.settled and series.settled <= math.max(extent.from, series.from) and series.from < extent.to then
    return { 'This series gets a point every 5 minutes. The next comes at ', parts.time(series.settled + 300) }
  end
  return { 'The interface was not observed then. It has series from ', parts.time(extent.from), ' to ', parts.time(extent.to) }
end

--- A stacked chart of the largest applications or hosts, over their figures.
local function top_panel(title, query, href_of, flows_filter)
  local top = data.get('/series/top', query)
  if #top.items == 0 then return nil end
  local rows = list.map(top.items, function(item, position)
    item.swatch, item.href = 'series-' .. position, href_of(item.key)
    return item
  end)
  if top.other.total.bytes > 0 then
    top.other.name, top.other.swatch, top.other.colour = 'Other', 'other', 'other'
    rows[#rows + 1] = top.other
  end
  local lines = list.map(rows, function(row) return rates.line(top, row, 'bytes', row.name or row.key, row.colour) end)
  return parts.panel({
    title = title,
    note = #top.seconds > 1 and range.step_text(top.step) .. ' points',
    flush = true,
    -- One point alone would be drawn as a steady rate.
    #top.seconds > 1 and { part = 'inset', charts.chart('history', title .. ' over time', {
      unit = 'rate', start = top.start, step = top.step, stacked = true, legend = false, series = lines, filter = flows_filter,
    }) },
    tables.plain({ label = title, rows = rows, columns = {
      { label = 'Name', class = 'fill sole', cell = function(row)
        local name = row.name or row.key
        return { part = 'swatched', swatch = row.swatch, row.href and parts.link(name, row.href, 'name', row.key) or name }
      end },
      { label = 'Average', class = 'number', cell = function(row) return format.rate(row.average.bytes) end },
      { label = 'Peak', class = 'number', priority = 2, cell = function(row) return format.rate(row.peak.bytes) end },
      { label = 'Total', class = 'number', cell = function(row) return format.bytes(row.total.bytes) end },
    } }),
  })
end

local function breakdowns(subject, series, flows_filter)
  if subject.network then return nil end
  local function query(by)
    return { interface = series.interface, host = subject.host, by = by, from = series.from, to = series.to, points = TOP_POINTS }
  end
  local function host_url(key) return url.page('history', { host = key, from = series.from, to = series.to }) end
  return parts.columns({
    top_panel('Applications', query('application'), series_url, flows_filter),
    not subject.host and top_panel('Local hosts', query('host'), host_url),
  })
end

--- Gives the series, or the subject's own and true if it never had the chosen traffic, or nil and why there is none.
local function fetch(subject, chosen, period)
  local query = {
    interface = data.interface.id, host = subject.host, network = subject.network,
    from = period.from, to = period.to, last = period.length,
  }
  if period.zoom == 'all' then
    local extent = data.get('/series', { interface = query.interface, last = 1 }).extent
    query.from = extent and extent.from < (period.to or math.huge) and extent.from or nil
  end
  query.application, query.transport, query.uplink = chosen.application, chosen.transport, chosen.uplink
  local series, message, failure = wiretop.get('/series', query)
  if series or failure.code ~= 'not-found' then return data.required(series, message, failure) end
  if not (chosen.application or chosen.transport) then return nil, message end
  return fetch(subject, {}, period), message
end

--- `subject` is {host}, {network} or {} for the interface. Returns the content, and the series if there is one.
function rates.build(subject)
  local load = data.interface.load
  local chosen, period = chosen_series(subject), range.chosen(load and load.source or data.interface.id)
  local series, missing = fetch(subject, chosen, period)
  if not series then
    local hint = subject.host and {
      ' A series starts when a flow of the host ends, or within 5 minutes, unless Preferences turns it off. ',
      parts.link('Explore', url.page('explore', { filter = filter.test('host', subject.host) })), ' has the stored flows of any host.',
    }
    return parts.panel({ parts.empty('No time series', { format.sentence(missing), hint }, 'graph-up') })
  end
  local observed = list.sum(series.seconds, function(seconds) return seconds end)
  local in_packets = chosen.name == 'packets'
  local is_interface = not (subject.host or subject.network)
  local subject_filter = filter.test('host', subject.host) or filter.test('network', subject.network)
  local flows_filter = filter.all({ subject_filter, filter.test('application', chosen.application), chosen.transport })
  local shown = observed > 0 and not missing
  return {
    range.picker(period, series, series.extent),
    parts.toolbar({ series_choices(subject, chosen) }),
    shown and figures(series, in_packets, observed),
    parts.panel({
      title = chosen.title,
      note = shown and chart_note(series),
      link = shown and {
        text = 'Explore its flows',
        href = url.page('explore', { from = series.from, to = series.to, filter = flows_filter }),
      },
      shown and charts.chart('history', chosen.title .. ' over time', {
        unit = in_packets and 'packetRate' or 'rate', start = series.start, step = series.step, stacked = true,
        series = lines_of(series, in_packets), filter = flows_filter, picks = is_interface and 'minute' or nil,
      }) or parts.empty('No data', missing and format.sentence(missing) or why_no_points(series), 'graph-up'),
    }),
    observed > 0 and breakdowns(subject, series, subject_filter),
    observed > 0 and is_interface and talkers.panel(series),
  }, series
end

return rates
