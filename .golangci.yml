version: "2"
run:
  tests: true
linters:
  default: standard
  enable:
    - depguard
    - errorlint
    - lll
    - misspell
    - nilerr
    - unconvert
    - unparam
    - wastedassign
  settings:
    lll:
      line-length: 160
    # The direction of imports, as docs/architecture.md gives it.
    depguard:
      rules:
        schema:
          list-mode: lax
          files: ["${base-path}/schema/**"]
          allow: [sismo/schema]
          deny: [{pkg: sismo/}]
        templates:
          list-mode: lax
          files: ["${base-path}/templates/**"]
          deny: [{pkg: sismo/}]
        etl:
          list-mode: lax
          files: ["${base-path}/etl/**"]
          allow: [sismo/schema, sismo/etl]
          deny: [{pkg: sismo/}]
        etl-parts:
          list-mode: lax
          files: ["${base-path}/etl/internal/**", "${base-path}/etl/plural/**", "${base-path}/etl/filemark/**", "!$test"]
          deny: [{pkg: sismo/etl$}]
        analytics:
          list-mode: lax
          files: ["${base-path}/analytics/**"]
          allow: [sismo/schema, sismo/analytics]
          deny: [{pkg: sismo/}]
        lab:
          list-mode: lax
          files: ["${base-path}/analytics/**", "!$test"]
          deny: [{pkg: sismo/analytics/internal/lab}]
        models:
          list-mode: lax
          files: ["**/analytics/internal/model/**"]
          allow: [sismo/analytics/internal/model/]
          deny: [{pkg: sismo/}, {pkg: database/sql}, {pkg: github.com/duckdb}]
        engine:
          list-mode: lax
          files: ["**/analytics/internal/engine/**"]
          allow: [sismo/schema]
          deny: [{pkg: sismo/}]
        facts:
          list-mode: lax
          files: ["**/analytics/internal/facts/**", "**/analytics/internal/tuning/**"]
          allow: [sismo/schema, sismo/analytics/internal/engine, sismo/analytics/internal/model/, sismo/analytics/internal/facts/]
          deny: [{pkg: sismo/}]
        analyses:
          list-mode: lax
          files: ["**/analytics/internal/analysis/**", "!$test"]
          allow:
            - sismo/schema
            - sismo/analytics/internal/engine
            - sismo/analytics/internal/facts
            - sismo/analytics/internal/tuning
            - sismo/analytics/internal/model/
            - sismo/analytics/internal/analysis/
          deny: [{pkg: sismo/}]
        # An analysis imports another only as the four rules after this one allow.
        analyses-apart:
          list-mode: lax
          files: ["**/analytics/internal/analysis/**", "!$test", "!**/analytics/internal/analysis/{importance,events,capped,impact,stressdefault}/**"]
          deny: [{pkg: sismo/analytics/internal/analysis/}]
        on-networks:
          list-mode: lax
          files: ["**/analytics/internal/analysis/importance/**", "!$test"]
          allow: [sismo/analytics/internal/analysis/networks]
          deny: [{pkg: sismo/analytics/internal/analysis/}]
        events:
          list-mode: lax
          files: ["**/analytics/internal/analysis/events/**", "!$test"]
          allow:
            - sismo/analytics/internal/analysis/networks
            - sismo/analytics/internal/analysis/contagion
            - sismo/analytics/internal/analysis/losses
            - sismo/analytics/internal/analysis/liquidity
          deny: [{pkg: sismo/analytics/internal/analysis/}]
        on-liquidity:
          list-mode: lax
          files: ["**/analytics/internal/analysis/{capped,impact}/**", "!$test"]
          allow: [sismo/analytics/internal/analysis/liquidity]
          deny: [{pkg: sismo/analytics/internal/analysis/}]
        stress-default:
          list-mode: lax
          files: ["**/analytics/internal/analysis/stressdefault/**", "!$test"]
          allow: [sismo/analytics/internal/analysis/funding, sismo/analytics/internal/analysis/reconstruction]
          deny: [{pkg: sismo/analytics/internal/analysis/}]
        reports:
          list-mode: lax
          files: ["${base-path}/reports/**", "!$test"]
          allow: [sismo/schema, sismo/templates, sismo/reports/internal/]
          deny: [{pkg: sismo/}]
        shared-by-pages:
          list-mode: lax
          files: ["**/reports/internal/**", "!**/reports/internal/pages/**"]
          deny: [{pkg: sismo/reports/internal/pages}, {pkg: sismo/schema$}, {pkg: github.com/duckdb}]
        # Only the overview and the public list gather from other pages; those of networks link to events.
        pages-apart:
          list-mode: lax
          files: ["**/reports/internal/pages/*/**", "!$test", "!**/reports/internal/pages/{public,overview,networks}/**"]
          deny: [{pkg: sismo/reports/internal/pages}]
        network-pages:
          list-mode: lax
          files: ["**/reports/internal/pages/networks/**"]
          allow: [sismo/reports/internal/pages/events]
          deny: [{pkg: sismo/reports/internal/pages}]
        command:
          list-mode: lax
          files: ["${base-path}/cmd/**", "!$test"]
          deny: [{pkg: database/sql}, {pkg: github.com/duckdb}]
    errcheck:
      exclude-functions:
        # A failed write to the terminal has nowhere to be reported.
        - fmt.Fprint
        - fmt.Fprintf
        - fmt.Fprintln
    misspell:
      # Spanish words that look like English slips.
      ignore-rules: [importe, participante, internacional, momento, historial, clasificacion, semestre, millon, anual, descripcion]
formatters:
  enable:
    - gofmt
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
