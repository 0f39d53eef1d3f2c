-- JSON for a poller: bytes by application, summed on the server through the REST API.
local current = wiretop.request.interface
local groups, message, problem = wiretop.get('/interfaces/' .. (current and current.id or 0) .. '/flow-groups', {
  by = 'app',
  limit = 1000,
})
if not groups then return wiretop.respond(problem.status, 'text/plain', message) end

local applications = {}
for i, group in ipairs(groups.items) do applications[i] = { name = group.labels[1], bytes = group.bytes } end
wiretop.respond(200, 'application/json', wiretop.json(applications))
