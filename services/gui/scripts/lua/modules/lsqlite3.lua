-- The reading half of lsqlite3, on `wiretop.sql`. An SQL error raises.
local sqlite3 = { OK = 0, CANTOPEN = 14 }
local db = {}
db.__index = db

--- A database, or nil, a code and a message.
function sqlite3.open(path)
  if not ntop.exists(path) then return nil, sqlite3.CANTOPEN, 'unable to open database file' end
  return setmetatable({ path = path, opened = true }, db)
end

local function each_row(database, sql, shape)
  local result, problem = wiretop.sql(database.path, sql)
  if not result then error(problem, 3) end
  local position = 0
  return function()
    position = position + 1
    if result.rows[position] then return shape(result.rows[position], result.columns) end
  end
end

--- Iterates over the rows, each a table by column name.
function db:nrows(sql)
  return each_row(self, sql, function(row, columns)
    local named = {}
    for i, name in ipairs(columns) do named[name] = row[i] end
    return named
  end)
end

--- Iterates over the rows, each an array.
function db:rows(sql)
  return each_row(self, sql, function(row) return row end)
end

--- Iterates over the rows, each as several values.
function db:urows(sql)
  return each_row(self, sql, function(row, columns) return unpack(row, 1, #columns) end)
end

--- Whether `close` has not been called.
function db:isopen()
  return self.opened
end

--- `sqlite3.OK`.
function db:close()
  self.opened = false
  return sqlite3.OK
end

return sqlite3
