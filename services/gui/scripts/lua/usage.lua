-- What local hosts and networks sent and received in a day, week or month. With `key`, one of them over many periods.
local breakdowns = require 'ui.breakdowns'
local charts = require 'ui.charts'
local data = require 'ui.data'
local format = require 'ui.format'
local list = require 'ui.list'
local page = require 'ui.page'
local parts = require 'ui.parts'
local tables = require 'ui.tables'
local url = require 'ui.url'

local PERIODS = {
  day = { label = 'Day', plural = 'days', count = 31 },
  week = { label = 'Week', plural = 'weeks', count = 13 },
  month = { label = 'Month', plural = 'months', count = 12 },
}
local SUBJECTS = { host = { label = 'Host', plural = 'Hosts' }, network = { label = 'Network', plural = 'Networks' }, group = { label = 'Group', plural = 'Groups' } }

local period = url.choice('period', { 'day', 'week', 'month' })
local by = url.choice('by', { 'host', 'network', 'group' })
local key = url.param('key')
local count = PERIODS[period].count

local function query(changes)
  local all = { interface = data.interface.id, by = by, key = key, period = period, date = url.param('date'), zone = url.param('zone') }
  for name, value in pairs(changes or {}) do all[name] = value end
  return all
end

local function link_to(changes)
  changes.currentPage = false
  return url.here(changes)
end

local function period_name(date)
  return period == 'month' and date:sub(1, 7) or period == 'week' and 'Week of ' .. date or date
end

local function controls(trend, last)
  local kept = url.params({ date = false, zone = false, currentPage = false })
  return parts.toolbar({
    parts.segments('Subject', list.map({ 'host', 'network', 'group' }, function(name)
      return { text = SUBJECTS[name].plural, href = link_to({ by = name, key = false, sort = false }), current = name == by and not key }
    end)),
    parts.segments('Period', list.map({ 'day', 'week', 'month' }, function(name)
      return { text = PERIODS[name].label, href = link_to({ period = name }), current = name == period }
    end)),
    {
      part = 'date_picker',
      action = url.page('usage', { ifname = false }),
      hidden = kept,
      text = period_name(last.date),
      date = last.date,
      zone = trend.zone,
      earlier = trend.extent and trend.extent.from < last.from and link_to({ date = trend.periods[count - 1].date }),
      later = trend.next and link_to({ date = trend.next }),
    },
  })
end

local function trend_panel(trend)
  local rows = {}
  for _, row in ipairs(trend.items) do rows[row.date] = row end
  local bars = list.map(trend.periods, function(span)
    local row = rows[span.date] or span.seconds > 0 and { receivedBytes = 0, sentBytes = 0 }
    return {
      label = period == 'month' and span.date:sub(1, 7) or span.date:sub(6),
      title = period_name(span.date),
      values = row and { row.receivedBytes, row.sentBytes } or false,
      href = link_to({ date = span.date, key = false, sort = false }),
    }
  end)
  local series = { { name = key and 'Received' or 'Download', colour = 'received' }, { name = key and 'Sent' or 'Upload', colour = 'sent' } }
  return parts.panel({
    title = 'The last ' .. count .. ' ' .. PERIODS[period].plural,
    note = not key and 'between local and remote hosts',
    charts.chart('bars', 'Traffic in each ' .. period, { unit = 'bytes', series = series, bars = bars }),
  })
end

local function figures(trend, last)
  local row = list.find(trend.items, function(each) return each.date == last.date end)
  return row and parts.tiles({
    { label = key and 'Received' or 'Download', swatch = 'received', value = format.bytes(row.receivedBytes),
      note = '95th percentile ' .. format.rate(row.p95.receivedBytes) },
    { label = key and 'Sent' or 'Upload', swatch = 'sent', value = format.bytes(row.sentBytes),
      note = '95th percentile ' .. format.rate(row.p95.sentBytes) },
    { label = 'Observed', value = format.duration(last.seconds), note = format.percent(last.seconds, last.to - last.from) .. ' of the ' .. period },
  })
end

local function subject_cell(row)
  if row.key == 'other' and by ~= 'group' then return parts.text('Other', 'muted', 'Those that have no series of their own') end
  local link = parts.link(row.name or row.key, link_to({ key = row.key, sort = false }), 'name', row.key)
  return parts.pair(link, row.name and parts.text(row.key, 'aside wide-only'))
end

local function date_cell(row)
  if by == 'group' then return period_name(row.date) end
  return parts.link(period_name(row.date), url.page('history', { [by] = row.key, from = row.from, to = row.to }))
end

local function columns()
  local figure = breakdowns.sortable
  return {
    key and { label = PERIODS[period].label, class = 'fill', sort = 'date', cell = date_cell }
      or { label = SUBJECTS[by].label, class = 'fill', sort = 'key', ascending = true, cell = subject_cell },
    figure('Sent', 'sent', nil, function(row) return format.bytes(row.sentBytes) end),
    figure('Received', 'received', nil, function(row) return format.bytes(row.receivedBytes) end),
    figure('Total', 'bytes', 2, function(row) return format.bytes(row.bytes) end),
    figure('95th sent', nil, 2, function(row) return format.rate(row.p95.sentBytes) end),
    figure('95th received', nil, 2, function(row) return format.rate(row.p95.receivedBytes) end),
    figure('95th total', nil, nil, function(row) return format.rate(row.p95.bytes) end),
  }
end

local function export_button(text, periods)
  return parts.button({ text = text, icon = 'download', href = url.path('/api/v1/usage/export', query({ count = periods })) })
end

local function build()
  local trend = data.get('/usage', query({ by = not key and 'uplink' or nil, count = count }))
  local last = trend.periods[count]
  local reason = last.seconds == 0 and 'The interface was not observed in this ' .. period .. '.'
    or by == 'group' and 'No local host of a group has traffic in this ' .. period .. '. An administrator makes groups on the Groups page.'
    or 'No local traffic is counted yet. A flow counts when it ends, or within 5 minutes. -m sets the local networks, and Preferences can turn the series of hosts off.'
  local rows = tables.paged({
    label = 'Usage', path = '/usage', query = query({ count = key and count }), sort = key and '-date', columns = columns(),
    empty = parts.empty('No usage', reason, 'calendar3'),
  })
  return {
    title = key and 'Usage of ' .. (trend.items[1] and trend.items[1].name or key),
    subtitle = period_name(last.date) .. ', in the time zone ' .. trend.zone,
    actions = { not key and export_button('CSV', 1), export_button('CSV of ' .. count .. ' ' .. PERIODS[period].plural, count) },
    controls(trend, last),
    figures(trend, last),
    #trend.items > 0 and trend_panel(trend),
    rows,
  }
end

page.show({ title = 'Usage', build = build })
