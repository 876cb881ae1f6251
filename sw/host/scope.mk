# The page of `subnyq scope`: its lint, the browser that tests it, and `make demo-scope`. See docs/scope.md.

PACKAGES_browser := chromium chromium-driver
PACKAGES_eslint := eslint

$(foreach tree,native sanitized fuzz,$(BUILD)/objects/$(tree)/sw/host/scope/page.o): \
	$(wildcard sw/host/scope/page/*)

slow-test-programs: | $(call debian,browser) $(call pypi,tests/browser)

.PHONY: lint-javascript demo-scope
lint: lint-javascript
# A Node.js from elsewhere does not look for modules where Debian puts them.
lint-javascript: | $(call debian,eslint)
	NODE_PATH=/usr/share/nodejs eslint --format unix sw/host/scope/page

demo-scope: all
	@sw/host/scope/demo $(SUBNYQ) $(BUILD)/demo-scope
