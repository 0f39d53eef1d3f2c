-- One host as JSON. As in ntopng 1.2, a host that is not found gives a page with status 200.
local params = wiretop.request.params
local host = interface.getHostInfo(params.host, tonumber(params.vlan))

if host then return wiretop.respond(200, 'application/json', host.json) end
local problem = params.host and 'Host ' .. params.host .. ' cannot be found.' or 'The host parameter is missing.'
wiretop.respond(200, 'text/html', '<!doctype html><title>No such host</title><p>' .. wiretop.escape(problem))
