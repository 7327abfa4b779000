<?xml version="1.0" encoding="UTF-8"?>
<sbml xmlns="http://www.sbml.org/sbml/level3/version2/core" level="3" version="2">
  <model id="model" name="Leslie-Gower dynamics with fear, a refuge and additional food">
    <annotation>
      <domain xmlns="urn:nullcline">nonnegative</domain>
    </annotation>
    <listOfCompartments>
      <compartment id="habitat" spatialDimensions="3" size="1" constant="true"/>
    </listOfCompartments>
    <listOfSpecies>
      <species id="x" name="prey" compartment="habitat" initialConcentration="1" hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false"/>
      <species id="y" name="predator" compartment="habitat" initialConcentration="1" hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false"/>
    </listOfSpecies>
    <listOfParameters>
      <parameter id="r" name="prey growth rate when rare" value="3.22" constant="true"/>
      <parameter id="K" name="prey carrying capacity" value="3" constant="true"/>
      <parameter id="beta" name="predator growth rate when rare" value="1.5" constant="true"/>
      <parameter id="f" name="strength of fear" value="0.31" constant="true"/>
      <parameter id="alpha" name="attack rate" value="2.2" constant="true"/>
      <parameter id="A" name="supply of additional food" value="3" constant="true"/>
      <parameter id="n" name="predators supported by a unit of that food" value="0.2" constant="true"/>
      <parameter id="rho" name="predators supported by a unit of prey" value="0.8" constant="true"/>
      <parameter id="s" name="share of the prey in the refuge" value="0.3" constant="true"/>
      <parameter id="q" name="preference for prey over the additional food" value="0.7" constant="true"/>
      <parameter id="m" name="exposed prey density at half saturation" value="0.0577" constant="true"/>
    </listOfParameters>
    <listOfRules>
      <rateRule variable="x">
        <math xmlns="http://www.w3.org/1998/Math/MathML">
          <apply>
            <plus/>
            <apply>
              <divide/>
              <apply>
                <times/>
                <ci> r </ci>
                <ci> x </ci>
                <apply>
                  <plus/>
                  <cn type="integer"> 1 </cn>
                  <apply>
                    <divide/>
                    <apply>
                      <times/>
                      <cn type="integer"> -1 </cn>
                      <ci> x </ci>
                    </apply>
                    <ci> K </ci>
                  </apply>
                </apply>
              </apply>
              <apply>
                <plus/>
                <cn type="integer"> 1 </cn>
                <apply>
                  <times/>
                  <ci> f </ci>
                  <ci> y </ci>
                </apply>
              </apply>
            </apply>
            <apply>
              <divide/>
              <apply>
                <times/>
                <cn type="integer"> -1 </cn>
                <ci> alpha </ci>
                <ci> q </ci>
                <ci> x </ci>
                <ci> y </ci>
                <apply>
                  <plus/>
                  <cn type="integer"> 1 </cn>
                  <apply>
                    <times/>
                    <cn type="integer"> -1 </cn>
                    <ci> s </ci>
                  </apply>
                </apply>
              </apply>
              <apply>
                <plus/>
                <ci> m </ci>
                <apply>
                  <times/>
                  <ci> x </ci>
                  <apply>
                    <plus/>
                    <cn type="integer"> 1 </cn>
                    <apply>
                      <times/>
                      <cn type="integer"> -1 </cn>
                      <ci> s </ci>
                    </apply>
                  </apply>
                </apply>
              </apply>
            </apply>
          </apply>
        </math>
      </rateRule>
      <rateRule variable="y">
        <math xmlns="http://www.w3.org/1998/Math/MathML">
          <apply>
            <times/>
            <ci> beta </ci>
            <ci> y </ci>
            <apply>
              <plus/>
              <cn type="integer"> 1 </cn>
              <apply>
                <divide/>
                <apply>
                  <times/>
                  <cn type="integer"> -1 </cn>
                  <ci> y </ci>
                </apply>
                <apply>
                  <plus/>
                  <apply>
                    <times/>
                    <ci> A </ci>
                    <ci> n </ci>
                    <apply>
                      <plus/>
                      <cn type="integer"> 1 </cn>
                      <apply>
                        <times/>
                        <cn type="integer"> -1 </cn>
                        <ci> q </ci>
                      </apply>
                    </apply>
                  </apply>
                  <apply>
                    <times/>
                    <ci> q </ci>
                    <ci> rho </ci>
                    <ci> x </ci>
                    <apply>
                      <plus/>
                      <cn type="integer"> 1 </cn>
                      <apply>
                        <times/>
                        <cn type="integer"> -1 </cn>
                        <ci> s </ci>
                      </apply>
                    </apply>
                  </apply>
                </apply>
              </apply>
            </apply>
          </apply>
        </math>
      </rateRule>
    </listOfRules>
  </model>
</sbml>
