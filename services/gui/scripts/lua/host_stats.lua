-- The table of `interface.getHostInfo`, as JSON.
local params = wiretop.request.params
local host = interface.getHostInfo(params.host, tonumber(params.vlan))

wiretop.respond(200, 'application/json', host and wiretop.json(host) or '{ }')
