-- Searches the stored flows without loading them. The address holds the whole view.
local data = require 'ui.data'
local filter = require 'ui.filter'
local flow_table = require 'ui.flow_table'
local format = require 'ui.format'
local groups = require 'ui.history.groups'
local links = require 'ui.links'
local page = require 'ui.page'
local parts = require 'ui.parts'
local range = require 'ui.history.range'
local stored = require 'ui.history.stored'
local tables = require 'ui.tables'
local url = require 'ui.url'

local POINTS = 150

--- The range to search: it ends now on a running interface, and with the stored flows on any other.
local function resolve(period, source)
  local is_running = data.has_rates() and source.id == data.interface.id
  local to = period.to or is_running and math.ceil(data.interface.time) or source.to
  local from = period.zoom == 'all' and source.from or period.from or math.max(0, to - period.length)
  return { interface = source.id, from = from, to = math.max(to, from + 1) }
end

local function with(base, more)
  for name, value in pairs(base) do more[name] = value end
  return more
end

local function coverage_notes(coverage, extent)
  local days, bytes = extent.retention.days, extent.retention.bytes
  local kept = (days > 0 and ' for ' .. format.counted(days, 'day') or '') .. (bytes > 0 and ' within ' .. format.bytes(bytes) or '')
  return {
    coverage.partial and coverage.from and parts.note('info', {
      'The range starts before the oldest stored flows, so this shows what there is from ', parts.time(coverage.from), ' on.',
      kept ~= '' and ' Flows are kept' .. kept .. '.',
    }),
    coverage.pending and parts.note('warn', 'The newest flows are still waiting to be stored, and are not counted here.'),
    stored.corrupt_note(coverage.corruptFiles),
  }
end

--- A stored flow may be gone from memory, so its cells narrow the search rather than open the live pages.
local function flow_columns(text)
  local function narrowing(label, test, title)
    return parts.link(label, url.here({ filter = filter.all({ text, test }), currentPage = false }), 'name', title)
  end
  local function endpoint(side, name)
    local host = narrowing(name or side.ip, filter.test('host', side.ip), side.ip)
    return parts.pair(host, side.port ~= 0 and parts.text(':' .. side.port, 'port wide-only'))
  end
  return {
    { label = 'Start', class = 'narrow', priority = 2, sort = 'first', cell = function(flow) return parts.time(flow.first) end },
    { label = 'Client', class = 'fill', sort = 'client', ascending = true, cell = function(flow) return endpoint(flow.client, flow.client.name) end },
    { label = 'Server', class = 'fill wider', sort = 'server', ascending = true,
      cell = function(flow) return endpoint(flow.server, flow_table.server_name(flow)) end },
    { label = 'Application', class = 'fill', sort = 'app', ascending = true,
      cell = function(flow) return narrowing(flow.app or flow.l7, filter.test('application', flow.app or flow.l7)) end },
    { label = 'Protocol', class = 'narrow', priority = 3, sort = 'proto', ascending = true, cell = function(flow) return links.protocol_name(flow.proto) end },
    { label = 'Duration', class = 'number', priority = 2, sort = 'duration', cell = function(flow) return format.duration(flow.last - flow.first) end },
    { label = 'Direction', class = 'narrow', priority = 3, cell = flow_table.direction_bar },
    { label = 'Traffic', class = 'number', sort = 'bytes', cell = function(flow) return format.bytes(flow.bytes) end },
  }
end

local function export_button(selection, kind)
  local href = url.path('/api/v1/history/export', with(selection, { format = kind }))
  return parts.button({ text = kind:upper(), icon = 'download', href = href })
end

local function build()
  local extent, source = stored.find()
  local sources = stored.sources(extent, source)
  if not source then return { actions = sources, stored.nothing(extent) } end
  local period = range.chosen(source.id)
  local selection, chosen = resolve(period, source), groups.chosen()
  local box, answer, text = filter.apply(function(expression)
    return wiretop.get('/history/groups', with(selection, {
      filter = expression, by = table.concat(chosen.by, ','), metric = chosen.metric, limit = chosen.limit, points = POINTS,
    }))
  end, { examples = filter.FLOW_EXAMPLES })
  local view = {
    actions = sources,
    range.picker(period, selection, source),
    { part = 'completing', selection = with(selection, {}), box },
    groups.controls(chosen),
  }
  if not answer then return view end

  view[#view + 1] = coverage_notes(answer.coverage, extent)
  if answer.total == 0 then
    local reason = { text and 'Widen the filter or the range. ', 'Flows are stored from ', parts.time(source.from), ' to ', parts.time(source.to) }
    view[#view + 1] = parts.panel({ parts.empty('No flows match', reason, 'funnel') })
    return view
  end
  selection.filter = text
  local flows, found = tables.paged({ label = 'Flows', path = '/history/flows', query = selection, columns = flow_columns(text) })
  view.subtitle = format.counted(found.flows, 'flow') .. ', ' .. format.traffic(found)
  view.actions = { sources, export_button(selection, 'csv'), export_button(selection, 'json') }
  view[#view + 1] = groups.panels(answer, chosen, text)
  view[#view + 1] = { part = 'heading', text = 'Matching flows', note = 'a row for each 5 minutes in which a flow moved' }
  view[#view + 1] = flows
  return view
end

page.show({ title = 'Explore', build = build })
