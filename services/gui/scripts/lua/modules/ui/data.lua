-- Reads the REST API for a page. A refusal is raised, and `page.show` turns it into an explanation.
local list = require 'ui.list'
local url = require 'ui.url'

local data = {}

--- The summary of the interface on show, or nil.
data.interface = wiretop.request.interface

data.is_admin = wiretop.request.role == 'administrator'

--- Ends the page with an explanation. `code` is an error code of the API, such as 'not-found'.
function data.refuse(code, message, title) error({ refusal = true, code = code, message = message, title = title }, 0) end

--- Takes what `wiretop.get` returns, and ends the page if it failed.
function data.required(value, message, failure)
  if failure then data.refuse(failure.code, message) end
  return value
end

function data.get(path, query) return data.required(wiretop.get(path, query)) end

--- The API path of something on the interface on show: `data.path('/flows')`.
function data.path(suffix) return '/interfaces/' .. data.interface.id .. (suffix or '') end

function data.traffic(suffix, query) return data.get(data.path(suffix), query) end

local details
--- The summary of the interface with its details, fetched once.
function data.details()
  details = details or data.traffic()
  return details
end

function data.interface_title(summary) return summary.label or summary.name end

--- False for a capture file and for Historical, whose clocks are not running.
function data.has_rates()
  local summary = data.interface
  return summary ~= nil and not summary.done and summary.type ~= 'file' and summary.type ~= 'historical'
end

--- The host that `host` and `vlan` name, or nil.
function data.host_key()
  local host, vlan = url.param('host'), url.integer('vlan', 1, 4095)
  return host and vlan and not host:find('@', 1, true) and host .. '@' .. vlan or host
end

--- Why the interface has nothing to show.
function data.why_empty()
  local summary = data.interface
  if summary.paused then return 'This interface is paused.' end
  if summary.type == 'historical' then
    return summary.load and summary.load.state == 'loading' and 'Stored flows are being loaded.'
      or 'No stored flows are loaded. Choose an interval on the Historical page.'
  end
  if summary.packets == 0 then
    if summary.done then return 'The capture holds no packets, or the capture filter matched none.' end
    local silent = list.find(summary.sources, function(source) return source.state ~= 'live' end)
    return silent and 'Waiting for the probe at ' .. silent.endpoint .. '.' or 'No packet has arrived yet.'
  end
  if summary.flows > 0 then return 'No traffic in memory fits this view.' end
  return summary.done and 'The capture holds no IP traffic.' or 'No flow is active. Idle flows and hosts leave memory.'
end

return data
