-- Small tools for arrays.
local list = {}

--- Calls `convert(item, position)` for each item, and leaves out what comes back nil or false.
function list.map(items, convert)
  local result = {}
  for position, item in ipairs(items or {}) do
    result[#result + 1] = convert(item, position) or nil
  end
  return result
end

--- Drops nil and false, so that a table constructor can hold `condition and item`.
function list.compact(items)
  local result = {}
  for position = 1, table.maxn(items) do
    result[#result + 1] = items[position] or nil
  end
  return result
end

function list.first(items, count) return { table.unpack(items, 1, math.min(#items, count)) } end

function list.find(items, matches)
  for _, item in ipairs(items or {}) do
    if matches(item) then return item end
  end
end

function list.sum(items, amount_of)
  local total = 0
  for _, item in ipairs(items) do
    total = total + amount_of(item)
  end
  return total
end

--- The keys of a table, sorted.
function list.keys(map)
  local keys = {}
  for key in pairs(map or {}) do
    keys[#keys + 1] = key
  end
  table.sort(keys)
  return keys
end

--- The texts that are present, with a separator between them.
function list.join(texts, separator) return table.concat(list.compact(texts), separator) end

return list
