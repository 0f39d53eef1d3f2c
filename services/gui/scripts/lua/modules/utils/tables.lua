-- Sorted iteration. Loaded by `lua_utils`.

--- The comparator for ascending order.
function asc(a, b)
  return a < b
end

--- The comparator for descending order.
function rev(a, b)
  return a > b
end

local function sorted_pairs(items, before)
  local keys = {}
  for key in pairs(items) do keys[#keys + 1] = key end
  table.sort(keys, before)
  local position = 0
  return function()
    position = position + 1
    if keys[position] ~= nil then return keys[position], items[keys[position]] end
  end
end

--- As `pairs`, in the order of the keys; ascending by default.
function pairsByKeys(items, comparator)
  return sorted_pairs(items, comparator)
end

--- As `pairs`, in the order of the values.
function pairsByValues(items, comparator)
  comparator = comparator or asc
  return sorted_pairs(items, function(a, b) return comparator(items[a], items[b]) end)
end

--- The number of keys.
function table.len(items)
  local count = 0
  for _ in pairs(items or {}) do count = count + 1 end
  return count
end
