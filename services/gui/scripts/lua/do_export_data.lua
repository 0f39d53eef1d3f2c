-- One host as JSON, or without `hostIP` an array of all hosts.
local params = wiretop.request.params

if (params.hostIP or '') == '' then return wiretop.respond(200, 'application/json', interface.getHostsJson()) end
local host = interface.getHostInfo(params.hostIP, tonumber(params.hostVlan))
wiretop.respond(200, 'application/json', host and host.json or '{ }')
