-- Messages by level: `TRACE_ERROR` 0, `TRACE_WARNING` 1, `TRACE_NORMAL` 2, `TRACE_INFO` 3 and `TRACE_DEBUG` 4.
TRACE_ERROR, TRACE_WARNING, TRACE_NORMAL, TRACE_INFO, TRACE_DEBUG = 0, 1, 2, 3, 4
TRACE_CONSOLE, TRACE_WEB = 0, 1

local LABELS = { [TRACE_ERROR] = 'ERROR: ', [TRACE_WARNING] = 'WARNING: ' }
local current = TRACE_NORMAL

--- Writes the message with its date, file and line, unless its level is above the current one (at first 2).
--- The mode `TRACE_CONSOLE` writes to the log, and `TRACE_WEB` to the page.
function traceError(level, mode, message)
  if level > current then return end
  local caller = debug.getinfo(2) or { short_src = '?', currentline = 0 }
  local line = ('%s [%s:%d] %s%s'):format(
    os.date('%d/%b/%Y %X'), caller.short_src, caller.currentline, LABELS[level] or '', message)
  if mode == TRACE_WEB then print(wiretop.escape(line) .. '<br>\n') else io.write(line, '\n') end
end

--- Sets the current level.
function setTraceLevel(level)
  if level >= TRACE_ERROR and level <= TRACE_DEBUG then current = level end
end

--- Sets it to 1.
function resetTraceLevel()
  current = TRACE_WARNING
end
