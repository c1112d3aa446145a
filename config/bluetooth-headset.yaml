# One Bluetooth sensor on a headset: head motions, gestures, activity and balance.
# Copy this to /etc/headgateway/headgateway.yaml. Every key is described in docs/configuration.md.

mqtt:
  url: mqtt://127.0.0.1:1883

subjects:
  wearer:
    analyses:
      head:
        # People nod in conversation, so let a sequence switch what matters.
        sequences:
          lights: { gestures: [tilt_left, nod], within: 2s }
    sensors:
      headset:
        driver: witmotion-ble
        address: C4:7F:51:0A:12:9B   # from `headgateway scan`
        placement: head
        # Flat on top of the band, with its y axis to the front. `headgateway calibrate head` finds any other mounting.
        side: top
        forward: +y
        up: +z
