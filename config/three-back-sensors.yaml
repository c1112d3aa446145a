# Sitting posture from three Bluetooth sensors on the back.
# Copy this to /etc/headgateway/headgateway.yaml. Every key is described in docs/configuration.md.
# Each time the sensors have been put on, sit up and run: headgateway calibrate upright

mqtt:
  url: mqtt://127.0.0.1:1883

subjects:
  wearer:
    analyses:
      posture:
        alert_after: 5min   # of poor postures
    sensors:
      # At the base of the neck. Each lies flat on the back, with its x axis up and its z axis away from the body.
      neck: &tag
        driver: witmotion-ble
        address: C4:7F:51:0A:12:01   # from `headgateway scan`
        placement: c7
        forward: -z
        up: +x
        rate: 50
      # Level with the lowest ribs.
      middle: { <<: *tag, address: "C4:7F:51:0A:12:02", placement: t12 }
      # At the belt.
      loin: { <<: *tag, address: "C4:7F:51:0A:12:03", placement: l5 }
