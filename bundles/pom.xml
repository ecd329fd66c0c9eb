<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>org.platterfs</groupId>
    <artifactId>platter-parent</artifactId>
    <version>0.1.0-SNAPSHOT</version>
  </parent>

  <artifactId>platter-bundles</artifactId>
  <packaging>pom</packaging>
  <description>The parent of every bundle. A bundle's artifact id is its symbolic name.</description>

  <modules>
    <module>api</module>
    <module>core</module>
    <module>nio</module>

    <!-- commands -->
    <module>console</module>
    <module>deploy</module>
    <module>shell</module>

    <!-- block -->
    <module>block/compressed</module>
    <module>block/file</module>
    <module>block/http</module>
    <module>block/luks</module>
    <module>block/lvm</module>
    <module>block/memory</module>
    <module>block/nbd</module>
    <module>block/partitions</module>
    <module>block/qcow2</module>
    <module>block/ubi</module>
    <module>block/vdi</module>
    <module>block/vhd</module>
    <module>block/vhdx</module>
    <module>block/vmdk</module>

    <!-- export -->
    <module>export/fuse</module>
    <module>export/sftp</module>

    <!-- fs -->
    <module>fs/btrfs</module>
    <module>fs/exfat</module>
    <module>fs/ext</module>
    <module>fs/fat</module>
    <module>fs/host</module>
    <module>fs/iso9660</module>
    <module>fs/jffs2</module>
    <module>fs/memory</module>
    <module>fs/nfs</module>
    <module>fs/ntfs</module>
    <module>fs/reiserfs</module>
    <module>fs/sftp</module>
    <module>fs/signatures</module>
    <module>fs/sqlar</module>
    <module>fs/squashfs</module>
    <module>fs/tags</module>
    <module>fs/tar</module>
    <module>fs/ubifs</module>
    <module>fs/udf</module>
    <module>fs/xfs</module>

    <!-- support -->
    <module>support/codecs</module>
    <module>support/conformance</module>
    <module>support/disks</module>
    <module>support/dos</module>
    <module>support/remote</module>
    <module>support/ssh</module>
    <module>support/unix</module>

    <!-- examples -->
    <module>examples/cpio</module>
  </modules>

  <dependencies>
    <dependency>
      <groupId>org.osgi</groupId>
      <artifactId>osgi.core</artifactId>
      <version>8.0.0</version>
      <scope>provided</scope>
    </dependency>
    <dependency>
      <groupId>org.osgi</groupId>
      <artifactId>org.osgi.service.component.annotations</artifactId>
      <version>1.5.1</version>
      <scope>provided</scope>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <groupId>biz.aQute.bnd</groupId>
        <artifactId>bnd-maven-plugin</artifactId>
        <version>${bnd.version}</version>
        <extensions>true</extensions>
        <configuration>
          <!-- A bundle that needs more has a bnd.bnd beside its pom. -->
          <bnd><![CDATA[
            Import-Package: !org.jspecify.*, *
            -noimportjava: true
            -removeheaders: Private-Package
          ]]></bnd>
        </configuration>
        <executions>
          <execution>
            <id>jar</id>
            <goals>
              <goal>jar</goal>
            </goals>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>

  <profiles>
    <!-- Compares a bundle's exports with the record of their last release. docs/install.md says how to renew that. -->
    <profile>
      <id>baseline</id>
      <activation>
        <property>
          <name>!quick</name>
        </property>
        <file>
          <exists>${basedir}/released-api.txt</exists>
        </file>
      </activation>
      <properties>
        <api.record>false</api.record>
        <baseline.jar>${project.build.directory}/released-api.jar</baseline.jar>
      </properties>
      <build>
        <plugins>
          <plugin>
            <groupId>org.codehaus.mojo</groupId>
            <artifactId>exec-maven-plugin</artifactId>
            <dependencies>
              <dependency>
                <groupId>org.ow2.asm</groupId>
                <artifactId>asm-tree</artifactId>
                <version>9.8</version>
              </dependency>
            </dependencies>
            <executions>
              <execution>
                <id>released-api</id>
                <phase>verify</phase>
                <goals>
                  <goal>exec</goal>
                </goals>
                <configuration>
                  <executable>${java.home}/bin/java</executable>
                  <includePluginDependencies>true</includePluginDependencies>
                  <arguments>
                    <argument>-XX:TieredStopAtLevel=1</argument>
                    <argument>-classpath</argument>
                    <classpath/>
                    <argument>${maven.multiModuleProjectDirectory}/bundles/src/build/ApiRecord.java</argument>
                    <argument>released-api.txt</argument>
                    <argument>${project.build.directory}/${project.build.finalName}.jar</argument>
                    <argument>${baseline.jar}</argument>
                    <argument>${api.record}</argument>
                  </arguments>
                </configuration>
              </execution>
            </executions>
          </plugin>
          <!-- The check takes its base from a repository only. -->
          <plugin>
            <artifactId>maven-install-plugin</artifactId>
            <executions>
              <execution>
                <id>released-api</id>
                <phase>verify</phase>
                <goals>
                  <goal>install-file</goal>
                </goals>
                <configuration>
                  <file>${baseline.jar}</file>
                  <groupId>org.platterfs.baseline</groupId>
                  <artifactId>${project.artifactId}</artifactId>
                  <version>0</version>
                  <packaging>jar</packaging>
                </configuration>
              </execution>
            </executions>
          </plugin>
          <plugin>
            <groupId>biz.aQute.bnd</groupId>
            <artifactId>bnd-baseline-maven-plugin</artifactId>
            <version>7.3.0</version>
            <configuration>
              <base>
                <groupId>org.platterfs.baseline</groupId>
                <version>0</version>
              </base>
            </configuration>
            <executions>
              <execution>
                <goals>
                  <goal>baseline</goal>
                </goals>
              </execution>
            </executions>
          </plugin>
        </plugins>
      </build>
    </profile>
  </profiles>
</project>
