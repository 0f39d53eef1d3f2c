-- A script's own RRD: `fill` makes it, and any request reads it.
require "lua_utils"
local json = require "dkjson"
local path, start = ntop.getDirs().workingdir .. "/own.rrd", 4000000000

if _GET.fill then
  ntop.rrd_create(path, 10, "DS:load:GAUGE:60:U:U", "RRA:AVERAGE:0.5:1:100")
  for i = 0, 2 do ntop.rrd_update(path, (start + 10 * i) .. ":" .. (700 + i)) end
end
local _, step, names, rows = ntop.rrd_fetch(path, "AVERAGE", start, start + 20)
sendHTTPHeader("application/json")
print(json.encode({ step = step, names = names, rows = rows }))
