-- The addresses, names and MACs that hold `query`.
local request = wiretop.request

local results = {}
for _, text in pairs(interface.findHost(request.params.query or '')) do results[#results + 1] = text end
local name = request.interface and request.interface.name or ''
wiretop.respond(200, 'application/json', wiretop.json({ interface = name, results = results }))
