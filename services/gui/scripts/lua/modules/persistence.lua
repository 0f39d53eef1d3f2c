-- Keeps values in a file of Lua source. The module is also the global `persistence`.
persistence = {}

local MAX_DEPTH = 100

local function source_of(value, depth)
  if type(value) == 'string' then return ('%q'):format(value) end
  if type(value) == 'number' then
    if value ~= value or math.abs(value) == math.huge then return value ~= value and '0/0' or value > 0 and '1/0' or '-1/0' end
    return ('%.17g'):format(value)
  end
  if type(value) ~= 'table' then return type(value) == 'boolean' and tostring(value) or 'nil' end
  if depth > MAX_DEPTH then error('a table contains itself, or is nested too deep to store', 0) end
  local fields = {}
  for key, item in pairs(value) do
    fields[#fields + 1] = '[' .. source_of(key, depth + 1) .. '] = ' .. source_of(item, depth + 1)
  end
  return '{' .. table.concat(fields, ',\n') .. '}'
end

--- Writes the values to a file under the data directory. Functions become nil.
function persistence.store(path, ...)
  local sources = {}
  for i = 1, select('#', ...) do sources[i] = source_of(select(i, ...), 0) end
  local file = assert(io.open(path, 'w'))
  assert(file:write('return ', table.concat(sources, ',\n'), '\n'))
  file:close()
end

--- The values that were stored, or nil and a message. The file runs without any globals.
function persistence.load(path)
  local chunk, problem = loadfile(path, 't', {})
  if not chunk then return nil, problem end
  return chunk()
end

return persistence
