-- The paging parameters and the envelope of ntopng 1.2's tables.
local url = require 'ui.url'

local paging = {}
local request = wiretop.request

local DEFAULT_ROWS, MAX_ROWS_PER_QUERY = 10, 10000

local function positive(text)
  local number = tonumber(text)
  return number and number >= 1 and number < 2 ^ 31 and math.floor(number) or nil
end

--- What the request gives is kept for the user's next request, which may then leave it out.
local function remembered(field, given)
  local key = 'ntopng.prefs.' .. request.user .. '.tables'
  local kept = ntop.getHashCache(key, field)
  if given and tostring(given) ~= kept then ntop.setHashCache(key, field, given) end
  return given or kept ~= '' and kept or nil
end

local function fetch(route, query, count, row_of)
  local rows, total = {}, 0
  repeat
    query.limit = math.min(count - #rows, MAX_ROWS_PER_QUERY)
    local page, message, problem = wiretop.get('/interfaces/' .. request.interface.id .. route, query)
    if not page then return nil, message, problem end
    for _, item in ipairs(page.items) do rows[#rows + 1] = row_of(item) end
    total, query.offset = page.total, query.offset + query.limit
  until #rows >= count or query.offset >= total
  return rows, total
end

--- Answers with one page. `source` has `route` (nil for an empty table), `filter`, `query`, `row`, `default` (a
--- column), and `sorts`, from column to sort key. A key with a minus sign runs against its column.
function paging.respond(name, source)
  local wanted, direction = url.param('sortColumn'), url.param('sortOrder')
  local column = remembered(name .. '.column', source.sorts[wanted or ''] and wanted)
  column = source.sorts[column or ''] and column or source.default
  local order = remembered(name .. '.order', (direction == 'asc' or direction == 'desc') and direction or nil) or 'desc'
  local size = positive(remembered('rows', positive(url.param('perPage')))) or DEFAULT_ROWS
  local number = positive(url.param('currentPage')) or 1
  local everything = request.params.all ~= nil

  local rows, total, problem = {}, 0, nil
  if request.interface and source.route then
    local sort = ((order == 'desc' and '-' or '') .. source.sorts[column]):gsub('^%-%-', '')
    local query = { filter = source.filter, sort = sort, offset = everything and 0 or (number - 1) * size }
    for key, value in pairs(source.query or {}) do query[key] = value end
    rows, total, problem = fetch(source.route, query, everything and math.huge or size, source.row)
  end
  if problem then return wiretop.respond(problem.status, 'application/json', wiretop.json({ error = problem })) end
  wiretop.respond(200, 'text/html', wiretop.json({
    currentPage = number, data = rows, perPage = size, sort = { { column, order } }, totalRows = total,
  }))
end

return paging
