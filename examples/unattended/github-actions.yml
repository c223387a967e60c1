# Copy to .github/workflows/ of a private repository that holds accounts.yaml and the
# spendsheet-*.tgz that "npm pack" makes.
name: Monthly cloud spend

on:
  schedule:
    - cron: '0 6 8 * *'
  workflow_dispatch:
    inputs:
      month:
        description: YYYY-MM. Empty means last month.

concurrency: spendsheet

permissions:
  contents: write # to keep the history
  id-token: write # to assume the AWS role

jobs:
  export:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 22
      - run: npm install --global ./spendsheet-*.tgz
      - uses: aws-actions/configure-aws-credentials@v4
        with:
          role-to-assume: ${{ vars.BILLING_ROLE_ARN }}
          aws-region: us-east-1

      - name: Export
        run: spendsheet --out-dir sheets ${MONTH:+-month "$MONTH"}
        env:
          MONTH: ${{ inputs.month }}
          SLACK_WEBHOOK: ${{ secrets.SLACK_WEBHOOK }}

      # Exit code 3 fails the job but has written the sheets, so these run either way.
      - if: ${{ !cancelled() }}
        uses: actions/upload-artifact@v4
        with:
          name: sheets
          path: sheets
      # The Actions cache drops what is unused for a week, so a monthly job commits its history.
      - if: ${{ !cancelled() && hashFiles('.spendsheet/history/**') != '' }}
        name: Keep the history
        run: |
          git add --force .spendsheet/history
          git diff --cached --quiet && exit 0
          git -c user.name=spendsheet -c user.email=spendsheet@example.invalid commit -m "Store the month's spend"
          git push
