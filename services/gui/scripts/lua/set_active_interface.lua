-- ntopng's link for switching interface. A link may change nothing, so the fragment has the browser save the choice.
local list = require 'ui.list'
local page = require 'ui.page'
local url = require 'ui.url'

local id = url.integer('id', 0, 2 ^ 31)
local chosen = list.find(wiretop.get('/interfaces'), function(summary) return summary.id == id end)
page.redirect(
  chosen and url.page('index', { ifname = chosen.name }) .. '#selected'
    or url.page('index', { ifname = url.param('id') })
)
