-- Forms that send their fields to the REST API as JSON (src/behaviours/forms.ts).
local list = require 'ui.list'

local forms = {}

--- {api = 'METHOD /path', submit, done, next, reveal, confirm, FIELD...}:
---   submit    the button's text
---   done      the message on success, after which the page is drawn again
---   next      an address to go to instead
---   reveal    a key of the answer whose value is shown beside `done`
---   confirm   a question to ask first
--- A field is {name, label, type, value, help, required, ...}, where `type` is an input's type, or 'select' with
--- `options` (an array of {value, label}). Further keys:
---   json      'number', 'list' or 'json': how the value is sent, if not as text
---   empty     'null' or 'omit': what an empty field is sent as
---   repeats   the name of a field that this one must equal
---   min, max, minlength, maxlength, placeholder, autocomplete
function forms.form(spec)
  spec.part = 'form'
  spec.fields = list.compact(spec)
  return spec
end

--- One button that makes a change: as `form`, with `values` for the body, and `icon`, `risky` and `label`.
function forms.action(spec)
  spec.part = 'action'
  spec.names = list.keys(spec.values)
  return spec
end

return forms
