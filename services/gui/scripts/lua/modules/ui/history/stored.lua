-- What Explore and the Historical loader both need to know about stored flows.
local data = require 'ui.data'
local list = require 'ui.list'
local parts = require 'ui.parts'
local url = require 'ui.url'

local stored = {}

--- The answer of /history, and its entry for the interface that `source` names, or else for the one on show.
--- Historical stands for the interface that it has loaded. The entry is nil if that interface has no stored flows.
function stored.find()
  local extent = data.get('/history')
  local shown = data.interface
  local is_historical = shown.type == 'historical'
  local wanted = url.integer('source', 0, 2 ^ 31) or is_historical and shown.load.source or not is_historical and shown.id
  return extent, list.find(extent.interfaces, function(each) return not wanted or each.id == wanted end)
end

function stored.name(source)
  return source.name or 'Interface ' .. source.id
end

--- Links to the other interfaces that have stored flows, monitored now or not.
function stored.sources(extent, chosen)
  if #extent.interfaces < (chosen and 2 or 1) then return nil end
  return parts.segments('Source interface', list.map(extent.interfaces, function(each)
    local href = url.here({ source = each.id, from = false, to = false, currentPage = false })
    return { text = stored.name(each), href = href, current = each == chosen }
  end))
end

function stored.nothing(extent)
  local reason = extent.recording and 'A flow is stored when it ends, and every 5 minutes while it lasts.'
    or {
      'Start wiretop with -F to store flows. ', parts.link('Charts', url.page('history')), ' and ',
      parts.link('Usage', url.page('usage')), ' work without it.',
    }
  return parts.panel({ parts.empty('No stored flows', reason, 'database') })
end

--- Says which files were skipped. Nil if none was.
function stored.corrupt_note(files)
  return #files > 0 and parts.note('warn', {
    'These files cannot be read, and were skipped: ', { part = 'inline_list', items = files },
  }) or nil
end

return stored
