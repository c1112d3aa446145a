blueprint:
  name: "HeadGateway: question answered by nod or shake"
  description: Puts a question to the wearer, and runs one action for a nod and another for a shake.
  domain: script
  input:
    gateway:
      name: Gateway id
      description: As in the topics, headgateway/GATEWAY/…
      selector:
        text: {}
    subject:
      name: Subject id
      default: wearer
      selector:
        text: {}
    event_entity:
      name: Answer
      description: For example event.wearer_head_answer
      selector:
        entity:
          filter: { integration: mqtt, domain: event }
    question:
      name: Question
      selector:
        text: {}
    announce:
      name: How to put it
      description: For example text to speech. The variable `question` holds the text.
      default: []
      selector:
        action: {}
    timeout:
      name: Time to answer
      default: 10
      selector:
        number: { min: 2, max: 120, unit_of_measurement: s }
    on_yes:
      name: On a nod
      default: []
      selector:
        action: {}
    on_no:
      name: On a shake
      default: []
      selector:
        action: {}
    max_age:
      name: Oldest answer to act on
      default: 5
      selector:
        number: { min: 1, max: 60, unit_of_measurement: s }

variables:
  gateway: !input gateway
  subject: !input subject
  question: !input question
  timeout: !input timeout
  max_age: !input max_age

sequence:
  - sequence: !input announce
  - action: mqtt.publish
    data:
      topic: "headgateway/{{ gateway }}/command"
      payload: "{{ {'command': 'ask', 'subject': subject, 'question': question, 'timeout': timeout} | tojson }}"
      qos: 1
  # An event entity repeats its last event when it comes back from `unavailable`.
  - wait_for_trigger:
      - trigger: state
        entity_id: !input event_entity
        not_from: unavailable
        not_to: [unavailable, unknown]
    timeout: "{{ timeout + max_age }}"
    continue_on_timeout: false
  - condition: template
    value_template: >-
      {% set event = wait.trigger.to_state.attributes %}
      {{ event.question == question | string and (not event.clock_synced
         or (now() - as_datetime(event.time)).total_seconds() - (event.decided_s - event.start_s) <= max_age) }}
  - choose:
      - conditions: "{{ wait.trigger.to_state.attributes.event_type == 'yes' }}"
        sequence: !input on_yes
      - conditions: "{{ wait.trigger.to_state.attributes.event_type == 'no' }}"
        sequence: !input on_no

mode: single
