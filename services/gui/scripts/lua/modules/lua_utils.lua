-- The global helpers that pages for ntopng 1.2 expect: those of `lua_trace` and of the `utils` modules, and these.
-- Loading it also sets the global `ifname`, to `_GET.ifname` or else `_SESSION.ifname`.
require 'lua_trace'
require 'utils.hosts'
require 'utils.strings'
require 'utils.tables'
require 'utils.units'

ifname = _GET and (_GET.ifname or _SESSION.ifname)

--- Prints the status line, the headers and the blank line after them.
function sendHTTPHeader(mime)
  print('HTTP/1.1 200 OK\r\nCache-Control: no-store\r\nPragma: no-cache\r\n')
  print('Content-Type: ' .. (mime or 'text/html') .. '\r\n\r\n')
end

--- Writes `key=value` lines to the log.
function printGETParameters(parameters)
  for key, value in pairsByKeys(parameters) do io.write(key, '=', tostring(value), '\n') end
end

--- The path as it is.
function fixPath(path)
  return path
end

--- Whether the caller is an administrator.
function isAdministrator()
  return ntop.getUserGroup() == 'administrator'
end

--- The id of an interface, or -1.
function getInterfaceId(name)
  return interface.name2id(name) or -1
end
