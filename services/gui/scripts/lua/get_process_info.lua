-- One process by `pid`, or all that have a `name`; perhaps on one `host`.
local data = require 'ui.data'
local processes = require 'ui.activity.processes'
local url = require 'ui.url'

local query = { pid = url.integer('pid', 0, 2 ^ 32), name = url.param('name'), host = data.host_key() }
processes.show_one('Process', query.name or query.pid and 'Process ' .. query.pid, query, 'user')
