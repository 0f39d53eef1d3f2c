local page = require 'ui.page'
local url = require 'ui.url'

local FAILURES = {
  invalid = 'The user name or the password is wrong.',
  throttled = 'There were too many failed attempts. Wait a minute, then try again.',
  unavailable = 'wiretop cannot reach its store of users. Try again in a moment.',
}

page.respond('login', { url = url, referer = url.param('referer'), failure = FAILURES[url.param('error') or ''] })
