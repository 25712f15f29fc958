# The name at the top of every page and on certificates.
name: Packproof
# Beside the name.
tagline: Conformance results
# A file in assets/.
logo: logo.svg
# A line at the foot of every page, such as whom to ask.
footer: ""
