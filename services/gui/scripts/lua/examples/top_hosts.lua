-- The busiest hosts that match `filter`. The server sorts and pages; a template escapes.
require 'lua_utils'

local hosts, total = interface.getHostsPage({ filter = wiretop.request.params.filter, sort = '-bytes', limit = 10 })
local data = hosts and { hosts = hosts, total = total } or { problem = total }

wiretop.respond(hosts and 200 or 400, 'text/html', wiretop.render('examples/top_hosts', data))
