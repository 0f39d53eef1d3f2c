-- Forms that send their fields to the REST API as JSON (src/behaviours/forms.ts).
local data = require 'ui.data'
local format = require 'ui.format'
local list = require 'ui.list'
local parts = require 'ui.parts'
local url = require 'ui.url'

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

--- A button that opens a form for the `label` of something: {api, subject, label, help}.
--- Following a link changes nothing, so ntopng's `custom_name` only fills the form in.
function forms.rename(spec)
  local proposed = url.param('custom_name')
  return parts.popover({
    text = 'Rename',
    icon = 'pencil',
    open = proposed,
    forms.form({
      api = spec.api,
      done = 'Renamed',
      next = proposed and url.here({ custom_name = false }),
      { name = 'label', label = 'Name of ' .. spec.subject, value = proposed or spec.label, maxlength = 128, help = spec.help },
    }),
  })
end

--- The description of each setting that a route answers with, by name: its help, bounds and default.
function forms.settings_of(route)
  local answer = data.get('/openapi.json').paths['/api/v1' .. route].get.responses['200']
  return answer.content['application/json'].schema.properties
end

--- A field for a number, given its entry in `settings_of`.
function forms.setting(name, label, value, schema)
  return {
    name = name,
    label = label,
    type = 'number',
    value = value,
    min = schema.minimum,
    max = schema.maximum,
    required = true,
    help = format.sentence(schema.description) .. ' The default is ' .. format.count(schema.default) .. '.',
  }
end

return forms
