-- A page of the alerts of all interfaces, newest first, as ntopng 1.2's tables and pollers read it.
require 'alert_utils'
local url = require 'ui.url'

local DEFAULT_ROWS, MAX_ROWS = 10, 10000
local LEVELS = { info = 0, warning = 1, error = 2 }

local function whole(name, fallback, max)
  local number = tonumber(url.param(name))
  return number and number >= 1 and math.floor(math.min(number, max)) or fallback
end

local size, number = whole('perPage', DEFAULT_ROWS, MAX_ROWS), whole('currentPage', 1, 2 ^ 31)
local offset = (number - 1) * size
local answer, _, problem = wiretop.get('/alerts', { limit = size, offset = offset })
if problem then return wiretop.respond(problem.status, 'application/json', wiretop.json({ error = problem })) end

local rows = {}
for position, alert in ipairs(answer.items) do
  rows[position] = {
    column_key = ("<a href='%s/lua/show_alerts.lua?id_to_delete=%d'>Delete</a>"):format(wiretop.request.prefix, offset + position - 1),
    column_date = os.date('%c', math.floor(alert.first)),
    column_severity = alertSeverityLabel(LEVELS[alert.level]),
    column_type = alertTypeLabel(alert.code),
    column_msg = wiretop.escape(alert.message),
  }
end
wiretop.respond(200, 'text/html', wiretop.json({
  currentPage = number, data = rows, perPage = size, sort = { { 'column_date', 'desc' } }, totalRows = answer.total,
}))
