-- Starts to load the interval `from` to `to` of the interface named `id` into Historical. For administrators.
local params = wiretop.request.params
local started = interface.loadHistoricalInterval(params.from, params.to, interface.name2id(params.id))

wiretop.respond(200, 'application/json', wiretop.json({ result = started and '0' or '-1' }))
