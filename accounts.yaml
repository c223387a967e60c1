# yaml-language-server: $schema=accounts.schema.json
#
# A working example over the made-up bills in examples/bills (2024-01 to 2024-08).
# For your own spend, run "spendsheet init" in another folder, or see docs/configuration.md.

configuration:
  files:
    - path: examples/bills/
  report:
    shared:
      - account: '456789012345' # the network and the support plan serve every team
        split: proportional
  tags:
    policy: # checked by "spendsheet tags"
      app: mandatory
      env: { values: [production, development] }
    aliases:
      values:
        env:
          production: [prod, Prod]

cloud_providers:
  Amazon:
    Payments:
      - accountid: '012345678901'
      - accountid: '210987654321'
    Data:
      - accountid: '345678901234'
    Platform:
      - accountid: '456789012345'
    Storefront:
      - accountid: '567890123456'
  Azure:
    Storefront:
      - accountid: 3f2a9c1e-7b44-4d0a-9e51-6c8d2b7a1f03
    Platform:
      - accountid: b81d5e60-2c39-47f8-a6d4-90e3f1c5a728
        standardvalue: 1350
        deviationpercent: 15
  GCP:
    Data:
      - accountid: example-warehouse
      - accountid: example-recommender
