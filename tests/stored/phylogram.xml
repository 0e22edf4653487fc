<?xml version="1.0" encoding="UTF-8"?>
<phyloxml xmlns="http://www.phyloxml.org">
<phylogeny rooted="true">
<clade>
<clade><name>e</name><branch_length>4.083333333333333</branch_length>
</clade>
<clade><branch_length>0.16666666666666696</branch_length>
<clade><branch_length>0.75</branch_length><confidence type="bootstrap">50</confidence><property ref="nj:step" datatype="xsd:integer" applies_to="node">1</property><property ref="nj:kind" datatype="xsd:string" applies_to="node">alpha</property><property ref="nj:tied_pairs" datatype="xsd:integer" applies_to="node">1</property><property ref="nj:digest" datatype="xsd:string" applies_to="node">n7-37cea530-2e2b274c</property><property ref="nj:tie" datatype="xsd:string" applies_to="node">proved</property>
<clade><name>a</name><branch_length>2.0</branch_length>
</clade>
<clade><name>g</name><branch_length>1.0</branch_length>
</clade>
</clade>
<clade><branch_length>0.375</branch_length><confidence type="bootstrap">40</confidence><property ref="nj:step" datatype="xsd:integer" applies_to="node">4</property><property ref="nj:kind" datatype="xsd:string" applies_to="node">gamma</property><property ref="nj:tied_pairs" datatype="xsd:integer" applies_to="node">2</property><property ref="nj:tie" datatype="xsd:string" applies_to="node">dependent</property>
<clade><branch_length>0.625</branch_length><confidence type="bootstrap">60</confidence><property ref="nj:step" datatype="xsd:integer" applies_to="node">2</property><property ref="nj:kind" datatype="xsd:string" applies_to="node">alpha</property><property ref="nj:tied_pairs" datatype="xsd:integer" applies_to="node">3</property><property ref="nj:tie" datatype="xsd:string" applies_to="node">dependent</property>
<clade><name>b</name><branch_length>2.125</branch_length>
</clade>
<clade><name>f</name><branch_length>2.875</branch_length>
</clade>
</clade>
<clade><branch_length>0.625</branch_length><confidence type="bootstrap">50</confidence><property ref="nj:step" datatype="xsd:integer" applies_to="node">3</property><property ref="nj:kind" datatype="xsd:string" applies_to="node">alpha</property><property ref="nj:tied_pairs" datatype="xsd:integer" applies_to="node">1</property><property ref="nj:tie" datatype="xsd:string" applies_to="node">proved</property>
<clade><name>c</name><branch_length>1.0833333333333335</branch_length>
</clade>
<clade><name>d</name><branch_length>2.9166666666666665</branch_length>
</clade>
</clade>
</clade>
</clade>
</clade>
</phylogeny>
</phyloxml>
