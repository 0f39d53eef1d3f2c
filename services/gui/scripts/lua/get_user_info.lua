-- The processes and flows of one `user`; perhaps on one `host`.
local data = require 'ui.data'
local processes = require 'ui.activity.processes'
local url = require 'ui.url'

local user = url.param('user')
processes.show_one('User', user and 'User ' .. user, { user = user, host = data.host_key() }, 'name')
