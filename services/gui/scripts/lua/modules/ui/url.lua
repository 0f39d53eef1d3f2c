-- Links to pages. Each has the HTTP prefix and names the interface, so that it shows the same to whoever opens it.
local list = require 'ui.list'

local url = {}
local request = wiretop.request
local encode = wiretop.url_encode

local function query_string(params)
  local parts = {}
  for _, name in ipairs(list.keys(params)) do
    if params[name] and params[name] ~= '' then parts[#parts + 1] = encode(name) .. '=' .. encode(params[name]) end
  end
  return #parts > 0 and '?' .. table.concat(parts, '&') or ''
end

--- The name of this page, as `url.page` takes it.
url.script = request.path:match('^/lua/(.+)%.lua$') or 'index'

--- A parameter of this request, exactly as sent; nil if it is absent or empty.
function url.param(name)
  local value = request.params[name]
  if value ~= '' then return value end
end

--- A parameter that must be a whole number from `min` to `max`; nil otherwise.
function url.integer(name, min, max)
  local value = tonumber((url.param(name) or ''):match('^%d+$') or '')
  if value and value >= min and value <= max then return value end
end

--- A parameter that must be one of `choices`; the first of them otherwise.
function url.choice(name, choices)
  return list.find(choices, function(choice) return choice == url.param(name) end) or choices[1]
end

--- Any path of this server, such as `/api/v1/openapi.json`.
function url.path(path, params) return request.prefix .. path .. (params and query_string(params) or '') end

--- `/lua/SCRIPT.lua`. Parameters that are false or empty are left out.
function url.page(script, params)
  params = params or {}
  if params.ifname == nil then params.ifname = request.interface and request.interface.name end
  return request.prefix .. '/lua/' .. script .. '.lua' .. query_string(params)
end

--- Makes links to a page that differ in one parameter. Tables use it, as it is several times as fast as `url.page`.
function url.pages(script, name)
  local start = url.page(script)
  start = start .. (request.interface and '&' or '?') .. name .. '='
  return function(value) return start .. encode(value) end
end

--- The parameters of this request, with changes. False removes one.
function url.params(changes)
  local params = {}
  for name, value in pairs(request.params) do
    params[name] = value
  end
  params._live = nil
  params.ifname = request.interface and request.interface.name or params.ifname
  for name, value in pairs(changes or {}) do
    params[name] = value or nil
  end
  return params
end

--- This page, with changes to its parameters.
function url.here(changes) return url.page(url.script, url.params(changes)) end

return url
