-- JSON, with the calls of the module that ntopng 1.2 ships under this name. `json.null` stands for null.
local json = { null = setmetatable({}, { __tojson = function() return 'null' end }) }

local MAX_DEPTH = 100

--- The length to write if the table is an array, which may have a few holes.
local function array_length(items)
  local count, last = 0, 0
  for key in pairs(items) do
    if type(key) ~= 'number' or key < 1 or key % 1 ~= 0 then return nil end
    count, last = count + 1, math.max(last, key)
  end
  if last <= 10 or last <= count * 2 then return last end
end

local function ordered_keys(items, first)
  local keys, rank = {}, {}
  for position, key in ipairs(first or {}) do rank[key] = position end
  for key in pairs(items) do keys[#keys + 1] = key end
  if not first then return keys end
  table.sort(keys, function(a, b)
    if rank[a] or rank[b] then return (rank[a] or math.huge) < (rank[b] or math.huge) end
    return tostring(a) < tostring(b)
  end)
  return keys
end

local function encode(value, state, depth)
  if type(value) == 'function' or type(value) == 'thread' then error('JSON has no form for a ' .. type(value), 0) end
  if type(value) ~= 'table' then return wiretop.json(value) end
  if depth > MAX_DEPTH then error('a table contains itself, or is nested too deep for JSON', 0) end
  local meta = getmetatable(value) or {}
  if meta.__tojson then return meta.__tojson(value, state) end
  if next(value) == nil then return meta.__jsontype == 'object' and '{}' or wiretop.json(value) end

  local parts, length = {}, array_length(value)
  if length then
    for i = 1, length do parts[i] = encode(value[i], state, depth + 1) end
    return '[' .. table.concat(parts, ',') .. ']'
  end
  local before = state.indent and '\n' .. ('  '):rep(depth + 1) or ''
  for i, key in ipairs(ordered_keys(value, meta.__jsonorder or state.keyorder)) do
    parts[i] = before .. wiretop.json(tostring(key)) .. ':' .. encode(value[key], state, depth + 1)
  end
  return '{' .. table.concat(parts, ',') .. before:sub(1, -3) .. '}'
end

--- JSON text. `state` may hold `indent = true`, and `keyorder`, the keys to write first.
function json.encode(value, state)
  return encode(value, type(state) == 'table' and state or {}, 0)
end

--- The value and the position after it; or nil, a position and a message. Null becomes `null`, by default nil.
function json.decode(text, position, null)
  position = position or 1
  local value, problem = wiretop.parse_json(text:sub(position), null)
  if problem then return nil, position, problem end
  return value, #text + 1
end

return json
