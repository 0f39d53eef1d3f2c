-- The day that a page shows, in its `date` parameter.
local parts = require 'ui.parts'
local url = require 'ui.url'

local day = {}

local DAY_SECONDS = 86400

function day.text(start) return os.date('!%Y-%m-%d', start) end

--- Links to the days before and after the one that starts at `start`.
function day.stepper(start)
  local function choice(text, offset)
    local href = url.here({ date = day.text(math.max(0, start + offset)), currentPage = false })
    return { text = text, href = href, current = offset == 0 }
  end
  return parts.segments(
    'Day',
    { choice('Earlier', -DAY_SECONDS), choice(day.text(start) .. ' UTC', 0), choice('Later', DAY_SECONDS) }
  )
end

return day
