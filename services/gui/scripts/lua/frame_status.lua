-- Keeps the banner and the status bar of a page that is not live up to date.
local frame = require 'ui.frame'
local page = require 'ui.page'

page.respond('frame/update', { banner = frame.banner(), status = frame.status({}) })
