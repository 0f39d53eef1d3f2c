-- Opens the frame for a page written for ntopng, after httpdocs/inc/header.inc. inc/footer.lua closes it.
local frame = require 'ui.frame'
local url = require 'ui.url'

print(wiretop.render('frame/assets', {}))
print(wiretop.render('frame/top', { top = frame.top(url.script), banner = frame.banner() }))
