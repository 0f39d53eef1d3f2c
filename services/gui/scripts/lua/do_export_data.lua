-- One host as JSON, or without `hostIP` an array of all hosts.
local params = wiretop.request.params

if (params.hostIP or '') == '' then
  local current = wiretop.request.interface
  if not current then return wiretop.respond(200, 'application/json', '[]') end
  return wiretop.forward('/interfaces/' .. current.id .. '/export/hosts', { format = 'ntopng' })
end
local host = interface.getHostInfo(params.hostIP, tonumber(params.hostVlan))
wiretop.respond(200, 'application/json', host and host.json or '{ }')
