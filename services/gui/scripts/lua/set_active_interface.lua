-- ntopng's link for switching interface.
local list = require 'ui.list'
local page = require 'ui.page'
local url = require 'ui.url'

local id = url.integer('id', 0, 2 ^ 31)
local chosen = list.find(wiretop.get('/interfaces'), function(summary) return summary.id == id end)
if chosen then interface.setActiveInterfaceId(id) end
page.redirect(url.page('index', { ifname = chosen and chosen.name or url.param('id') }))
