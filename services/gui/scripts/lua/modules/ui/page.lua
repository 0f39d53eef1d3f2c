-- Answers a request with a page in the frame, or, when the browser asks again with `_live`, with its changing parts.
local data = require 'ui.data'
local format = require 'ui.format'
local frame = require 'ui.frame'
local parts = require 'ui.parts'
local url = require 'ui.url'

local page = {}

local HTML = 'text/html; charset=utf-8'
-- A file that has been read changes only when a name is resolved or given.
local STILL_SECONDS = 5

local REFUSALS = {
  ['bad-request'] = { status = 400, title = 'This address has a mistake', icon = 'question-circle' },
  forbidden = { status = 403, title = 'Not allowed', icon = 'lock' },
  ['not-found'] = { status = 404, title = 'Not found', icon = 'search' },
  conflict = { status = 409, title = 'Not available here', icon = 'signpost-split' },
  unavailable = { status = 503, title = 'No answer yet', icon = 'hourglass-split', retry = true },
  waiting = { status = 200, title = 'No interface yet', icon = 'hourglass-split', retry = true },
}
local OTHER_REFUSAL =
  { status = 500, title = 'This page could not be made', icon = 'exclamation-triangle', retry = true }

local function check_access(spec)
  if spec.admin and not data.is_admin then data.refuse('forbidden', 'Only an administrator may open this page.') end
  if spec.interface == false or data.interface then return end
  data.refuse('waiting', 'The collector has not reported an interface. This page fills in when it does.')
end

--- Gives the view, or nil and the refusal. A fault in the script stays an error.
local function build_view(spec)
  local ok, result = pcall(function()
    check_access(spec)
    return spec.build()
  end)
  if ok then return result end
  if type(result) == 'table' and result.refusal then return nil, result end
  error(result, 0)
end

local function seconds_between_updates(view)
  local summary = data.interface
  local still = summary
    and (summary.done and summary.type ~= 'historical' or summary.load and summary.load.state ~= 'loading')
  return url.integer('refresh', 1, 3600) or view.every or still and STILL_SECONDS or 1
end

--- {title, build, live, section, admin, interface}:
---   build       returns the view: {title, subtitle, tags, actions, tabs, live, every, CONTENT...}
---   live        the page is rendered again each second, or each `every` seconds; a view's `live = false` overrides it
---   section     the script of the menu entry to mark, if it is not this one
---   admin       only administrators may open it
---   interface   false if the page works without an interface
function page.show(spec)
  local update = url.param('_live')
  local view, refusal = build_view(spec)
  local status, notice = 200, nil
  if refusal then
    local kind = REFUSALS[refusal.code] or OTHER_REFUSAL
    local message = format.sentence(refusal.message)
    status = kind.status
    -- What is being read stays on screen when its flow expires or a service stops answering.
    notice = update == 'shown' and message .. ' This is the last view of it.'
    view =
      { live = kind.retry or spec.live, parts.panel({ parts.empty(refusal.title or kind.title, message, kind.icon) }) }
  end
  view.title = view.title or spec.title
  local markup = wiretop.render(update and 'frame/update' or 'frame/page', {
    view = not notice and view,
    top = not update and frame.top(spec.section or url.script),
    banner = frame.banner(notice),
    status = frame.status({
      page = url.here({ ifname = url.param('ifname'), _live = refusal and not notice and 'refused' or 'shown' }),
      live = view.live or spec.live and view.live ~= false,
      every = seconds_between_updates(view),
    }),
  })
  wiretop.respond(update and 200 or status, HTML, markup)
end

--- Answers with a template alone.
function page.respond(template, names) wiretop.respond(200, HTML, wiretop.render(template, names)) end

--- `address` comes from `ui.url`, and so is one of ours.
function page.redirect(address) wiretop.respond(302, HTML, '', { Location = address }) end

return page
