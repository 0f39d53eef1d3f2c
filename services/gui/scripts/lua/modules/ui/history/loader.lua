-- Chooses what the Historical interface shows, and tells how its load stands.
local charts = require 'ui.charts'
local data = require 'ui.data'
local format = require 'ui.format'
local forms = require 'ui.forms'
local list = require 'ui.list'
local parts = require 'ui.parts'
local range = require 'ui.history.range'
local rates = require 'ui.history.rates'
local stored = require 'ui.history.stored'
local url = require 'ui.url'

local loader = {}

local HOUR = 3600
local STATES = {
  loading = { 'Loading', 'info' }, loaded = { 'Loaded', 'good' }, cancelled = { 'Cancelled', 'warn' }, failed = { 'Failed', 'bad' },
}

--- The summary of the Historical interface; nil without -F.
function loader.interface()
  return list.find(wiretop.get('/interfaces'), function(summary) return summary.type == 'historical' end)
end

function loader.state_tag(load)
  return parts.tag(STATES[load.state][1], STATES[load.state][2])
end

function loader.files_done(load)
  return load.state == 'loaded' and load.totalFiles or load.loadedFiles + load.missingFiles + #load.corruptFiles
end

function loader.cancel_button()
  return data.is_admin and forms.action({ api = 'DELETE /historical', submit = 'Cancel', icon = 'x-circle', done = 'Cancelled' })
end

local function status_panel(historical, extent)
  local load = historical.load
  if load.state == 'empty' then
    return parts.panel({ title = 'Now loaded', parts.empty('Nothing', 'Once an interval is loaded, every page shows it on the interface Historical.') })
  end
  local source = list.find(extent.interfaces, function(each) return each.id == load.source end) or { id = load.source }
  return parts.panel({
    title = 'Now loaded',
    link = { text = 'Open it', href = url.page('index', { ifname = historical.name }) },
    parts.facts({
      { 'State', { loader.state_tag(load), ' ', load.error and format.sentence(load.error) } },
      { 'Source', stored.name(source) },
      { 'Interval', { parts.time(load.from), ' to ', parts.time(load.to) } },
      { 'Flows', format.count(load.flows) },
      { 'Files', format.count(load.loadedFiles) .. ' read, ' .. format.count(load.missingFiles) .. ' missing, ' .. #load.corruptFiles .. ' corrupt' },
    }),
    stored.corrupt_note(load.corruptFiles),
    load.state == 'loading' and loader.cancel_button()
      or data.is_admin and forms.action({ api = 'DELETE /historical', submit = 'Unload', icon = 'eject', done = 'Unloaded' }),
  })
end

local function form_panel(historical, source)
  local to = range.time_param('to') or source.to
  return parts.panel({
    title = 'Load an interval',
    note = 'of ' .. stored.name(source),
    data.is_admin and {
      part = 'load_form',
      api = 'POST /historical',
      done = 'The load has started',
      next = url.page('index', { ifname = historical.name }),
      source = source.id,
      from = range.time_param('from') or math.max(source.from, to - HOUR),
      to = to,
    } or parts.empty('Administrators only', {
      'All users share the Historical interface. ', parts.link('Explore', url.page('explore', { source = source.id })),
      ' searches the same flows without loading them.',
    }, 'lock'),
  })
end

local function overview_panel(source)
  local series = data.get('/series', { interface = source.id, from = source.from, to = source.to })
  local observed = list.sum(series.seconds, function(seconds) return seconds end)
  return parts.panel({
    title = 'Stored',
    note = format.counted(source.files, 'file') .. ', ' .. format.bytes(source.diskBytes)
      .. (observed > 0 and '. Drag across the chart to choose the interval.' or ''),
    observed > 0 and charts.chart('history', 'Traffic over time', {
      unit = 'rate', start = series.start, step = series.step, series = { rates.line(series, series, 'bytes', 'Traffic', 'accent') },
    }) or { 'From ', parts.time(source.from), ' to ', parts.time(source.to) },
  })
end

function loader.build()
  local historical = loader.interface()
  local extent, source = stored.find()
  if not historical then return stored.nothing({ recording = extent.recording }) end
  local sources = stored.sources(extent, source)
  return {
    sources and parts.toolbar({ sources }),
    source and overview_panel(source),
    parts.columns({ source and form_panel(historical, source) or stored.nothing(extent), status_panel(historical, extent) }),
  }
end

return loader
