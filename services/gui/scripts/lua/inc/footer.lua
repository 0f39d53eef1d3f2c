-- Closes the frame that inc/menu.lua opened.
local frame = require 'ui.frame'

print(wiretop.render('frame/bottom', { status = frame.status({}) }))
