-- Tables. A column is {label, cell = function(row), class, priority, sort, ascending}:
--   class      'number', 'fill' (shares the spare width and cuts its text short), 'narrow' or 'wrap'
--   priority   2 hides it on a phone, 3 on all but wide screens
--   sort       the API's sort key; the first click sorts in descending order unless `ascending` is set
local data = require 'ui.data'
local filter = require 'ui.filter'
local format = require 'ui.format'
local list = require 'ui.list'
local parts = require 'ui.parts'
local url = require 'ui.url'

local tables = {}

local PAGE_SIZES = { 10, 25, 50, 100 }
local DEFAULT_PAGE_SIZE = 25
local MAX_PAGE_SIZE = 200
local MAX_PAGE_NUMBER = 1e7

local function prepare(columns)
  return list.map(list.compact(columns), function(column)
    local class = list.join({ column.class, column.priority and 'priority-' .. column.priority }, ' ')
    return { label = column.label, cell = column.cell, class = class, sort = column.sort, ascending = column.ascending }
  end)
end

--- Rows that the page already has: {label, columns, rows, key = function(row), empty}.
--- With `key`, rows keep their places while the pointer or the focus is on them.
function tables.plain(spec)
  if #spec.rows == 0 then return spec.empty or parts.empty('Nothing to show', data.interface and data.why_empty()) end
  return { part = 'table', label = spec.label, columns = prepare(spec.columns), rows = spec.rows, key = spec.key }
end

local function chosen_sort(spec)
  local wanted = url.param('sort') or ''
  local known = list.find(
    list.compact(spec.columns),
    function(column) return column.sort == wanted:match('^%-?(.*)') end
  )
  return known and wanted or spec.sort or '-bytes'
end

local function link_headings(columns, sort)
  local start = url.here({ sort = false, currentPage = false })
  start = start .. (start:find('?', 1, true) and '&' or '?') .. 'sort='
  for _, column in ipairs(columns) do
    if column.sort then
      column.sorted = sort == column.sort and 'ascending' or sort == '-' .. column.sort and 'descending'
      local ascending = column.sorted == 'descending' or not column.sorted and column.ascending
      column.href = start .. (ascending and '' or '-') .. column.sort
    end
  end
end

local function pager(total, number, size)
  local last = math.ceil(total / size)
  local function link_to(target)
    return target >= 1 and target <= last and target ~= number and url.here({ currentPage = target })
  end
  return {
    range = format.count((number - 1) * size + 1) .. '–' .. format.count(math.min(number * size, total)),
    total = format.count(total),
    sizes = total > PAGE_SIZES[1] and parts.segments(
      'Rows per page',
      list.map(
        PAGE_SIZES,
        function(each)
          return { text = each, href = url.here({ perPage = each, currentPage = false }), current = each == size }
        end
      )
    ),
    steps = last > 1 and {
      { label = 'First page', icon = 'chevron-bar-left', href = link_to(1) },
      { label = 'Previous page', icon = 'chevron-left', href = link_to(number - 1), key = '[' },
      { label = 'Next page', icon = 'chevron-right', href = link_to(number + 1), key = ']' },
      { label = 'Last page', icon = 'chevron-bar-right', href = link_to(last) },
    } or nil,
  }
end

local function why_no_rows(spec, answer, text)
  local noun = spec.label:lower()
  if not answer then return parts.empty('No ' .. noun, 'The filter has an error. Mend it, or clear it.', 'funnel') end
  if text then return parts.empty('No ' .. noun .. ' match', 'Widen the filter, or clear it.', 'funnel') end
  return spec.empty or parts.empty('No ' .. noun, data.interface and data.why_empty())
end

--- A table that the server sorts, filters and pages, with its state in `sort`, `filter`, `currentPage` and `perPage`.
--- Takes what `plain` does, less `rows`, and:
---   path, query   a route that answers {total, items}, and its further parameters
---   sort          the default order
---   examples      gives the table a filter box, with `scope`, `preset` and `tools` as in `filter.apply`
--- Returns the content, the route's answer (nil if the filter has an error), and the filter's text.
function tables.paged(spec)
  local sort = chosen_sort(spec)
  local size = url.integer('perPage', 1, MAX_PAGE_SIZE) or DEFAULT_PAGE_SIZE
  local number = url.integer('currentPage', 1, MAX_PAGE_NUMBER) or 1

  local function fetch(expression)
    local query = { filter = expression, sort = sort, limit = size, offset = (number - 1) * size }
    for name, value in pairs(spec.query or {}) do
      query[name] = value
    end
    local answer, message, failure = wiretop.get(spec.path, query)
    local last = answer and math.max(1, math.ceil(answer.total / size))
    if not last or number <= last then return answer, message, failure end
    -- The table has shrunk since the link was made.
    number = last
    return fetch(expression)
  end

  local box, answer, text
  if spec.examples then
    box, answer, text = filter.apply(fetch, spec)
  else
    box, answer = spec.tools and parts.toolbar({ spec.tools }), data.required(fetch(spec.scope))
  end
  local rows = answer and answer.items or {}
  local empty = #rows == 0 and why_no_rows(spec, answer, text)
  local body = tables.plain({ label = spec.label, columns = spec.columns, rows = rows, key = spec.key, empty = empty })
  if #rows > 0 then
    link_headings(body.columns, sort)
    body.pager = pager(answer.total, number, size)
  end
  return { box, parts.panel({ flush = true, body }) }, answer, text
end

return tables
